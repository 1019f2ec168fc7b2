<?xml <!-- <a> ?><ParameterList><?xml </a> ?><ParameterList name="Belos"/></ParameterList><!-- -->

<?xml version="1.0"?>
<ParameterList name="gsvds">
  <!-- a <comment> -->
  <Parameter name="Maximum Iterations" type="unsigned int" value="+50"/>
  <Parameter name='Convergence Tolerance' type='double' value='2,5D-7'></Parameter>
  <Parameter name="Use Locking" type="bool" value="false"/>
  <Parameter name="Which" type="string" value="&#83;M"/>
  <ParameterList name="Belos">
    <Parameter name="a" type="Array(short int)" value="{1, -2}"/>
    <Parameter name="b" type="TwoDArray(float)" value="2x2:sym:{1, 2, 2, 1e3}"/>
    <Parameter name="c" type="Array(string)" value="{&lt;, b}"/>
    <Parameter name="d" type="char" value="x"/>
    <Parameter name="e" type="any" value="x" isUsed="true"/>
  </ParameterList>
  <Validators><Validator/></Validators>
</ParameterList>

<ParameterList name="gsvds">
  <Parameter name="Number of Triplets" type="int" value="5"/>
  <Parameter name="Convergence Tolerance" type="double" value="1e-10"/>
</ParameterList>

<ParameterList name="gsvds">
  <Parameter name="Number of Triplets" type="int" value="5"/>
  <Parameter name="Which" type="string" value="smallest"/>
  <Parameter name="Convergence Tolerance" type="double" value="1e-10"/>
  <!-- MueLu is built for the convection-diffusion matrix itself. -->
  <Parameter name="Gram Solver" type="string" value="iterative"/>
  <Parameter name="Gram Preconditioner" type="string" value="muelu"/>
</ParameterList>

<ParameterList name="gsvds">
  <Parameter name="Number of Triplets" type="int" value="6"/>
  <Parameter name="Convergence Tolerance" type="double" value="1e-10"/>
  <!-- MueLu is built for the stiffness matrix, and no rank holds a whole matrix. -->
  <Parameter name="Gram Solver" type="string" value="iterative"/>
  <Parameter name="Gram Preconditioner" type="string" value="muelu"/>
</ParameterList>

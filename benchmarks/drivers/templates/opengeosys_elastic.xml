<constitutive_relation>
  <type>LinearElasticIsotropic</type>
  <youngs_modulus>E</youngs_modulus>
  <poissons_ratio>nu</poissons_ratio>
</constitutive_relation>

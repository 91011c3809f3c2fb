<constitutive_relation>
  <type>MFront</type>
  <behaviour>ModCamClay_semiExpl</behaviour>
  <material_properties>
    <material_property name="VirginConsolidationLineSlope" parameter="lambda"/>
    <material_property name="SwellingLineSlope" parameter="kappa"/>
    <material_property name="CriticalStateLineSlope" parameter="M"/>
    <material_property name="PoissonRatio" parameter="nu"/>
    <material_property name="InitialVolumeRatio" parameter="specific_volume"/>
    <!-- Despite its name, this is a floor under the mean stress that sets the bulk modulus. -->
    <material_property name="CharacteristicPreConsolidationPressure" parameter="least_stress"/>
  </material_properties>
  <initial_values>
    <state_variable name="VolumeRatio" parameter="specific_volume"/>
    <state_variable name="PreConsolidationPressure" parameter="preconsolidation"/>
  </initial_values>
</constitutive_relation>
<initial_stress>initial_stress</initial_stress>

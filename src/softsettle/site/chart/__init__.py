"""From what is known of a layer to a material, by the chart of Ohta et al. (1988)."""

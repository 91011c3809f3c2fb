"""The page of a run or a study, and the viewer."""

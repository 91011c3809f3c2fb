"""The building: beam, frame and relative settlement."""

"""The lighter methods: pile groups, towers, bridge piers, slip circles and ground improvement."""

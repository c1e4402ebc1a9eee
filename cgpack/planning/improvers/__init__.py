"""plan → a better plan, by the plug-ins of the entry point `cgpack.improvers`."""

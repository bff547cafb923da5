"""The public functions that the commands and the workbench call. `faultcast` exports them."""

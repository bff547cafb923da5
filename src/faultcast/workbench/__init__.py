"""The local web app. It calls the same functions and figures as the commands do."""

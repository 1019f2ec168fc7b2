gsvds_add_pytest(scripts)

"""Whether derailed units foul the adjacent track: the published model, and fitting one."""

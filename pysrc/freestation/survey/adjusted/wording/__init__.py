"""What an adjusted network says, in whole sentences: its `progress`, its `outcome`, and the `mistakes` in it."""

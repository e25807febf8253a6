# The backends, the default first: a folder here, and the classic archive's name if it has one.
$(call backend,ssa,SSA.a)
$(call backend,sa,SAu.a)
$(call backend,af,af-index.a)
$(call backend,rlfm,RLFM.a)

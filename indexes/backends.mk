# The backends, the default first: a folder here, the classic archive's name if it has one, and any
# other backend whose parts it uses.
$(call backend,ssa,SSA.a)
$(call backend,sa,SAu.a)
$(call backend,af,af-index.a)
$(call backend,rlfm,RLFM.a)
$(call backend,lcsa,SA_BPE.a,af)
$(call backend,fmlz,,af)
$(call backend,gn)
$(call backend,fmi,fm_index.a)
$(call backend,csa,csa.a)
$(call backend,lz,lzindex.a)
$(call backend,dyn)

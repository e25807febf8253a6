# The backends, the default first: a folder here, the names of its classic archives, and any other
# backend whose parts it uses.
$(call backend,ssa,SSA.a)
$(call backend,sa,SAu.a)
$(call backend,af,af-index.a)
$(call backend,rlfm,RLFM.a)
$(call backend,lcsa,SA_BPE.a RPSA.a,af)
$(call backend,fmlz,,af)
$(call backend,gn)
$(call backend,fmi,fm_index.a)
$(call backend,csa,csa.a)
$(call backend,lz,lzindex.a)
$(call backend,dyn)
$(call backend,ccsa,CCSA.a)

# A backend whose files get another extension, in a static library of its own: its name in the
# registry, its classic archive, and its folder.
$(call renamed,sac,SAc.a,sa)

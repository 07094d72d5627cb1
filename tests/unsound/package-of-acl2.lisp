; False in ACL2, which has this package with other imports.
; refused: ACL2 keeps that name for itself
(defpkg "ACL2-USER" nil)
(thm (equal (pkg-imports "ACL2-USER") nil))

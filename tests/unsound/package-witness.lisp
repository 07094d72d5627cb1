; Proves nil: a package imports the symbol that PKG-WITNESS names.
; refused: it cannot import ACL2-PKG-WITNESS
(defpkg "P" '(acl2-pkg-witness))
(defthm a (equal (symbol-package-name (pkg-witness "P")) "ACL2") :rule-classes nil)
(thm nil :hints (("Goal" :use (a (:instance symbol-package-name-pkg-witness-name (pkg-name "P"))))))

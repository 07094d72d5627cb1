; The packages of the standard libraries, for where ACL2's books are not installed.

;;; std/portcullis
(defconst *standard-acl2-imports*
  (append (set-difference-eq *common-lisp-symbols-from-main-lisp-package*
                             '(byte char-downcase char-upcase delete find lower-case-p map read set string-downcase
                               string-upcase union upper-case-p write))
          *acl2-exports*))
(defpkg "XDOC"
  (append '(assert! b* defpointer defsection defsection-progn defxdoc defxdoc-raw set-default-parents xdoc xdoc-extend)
          *standard-acl2-imports*))
(defpkg "STD"
  (append '(__function__ add-to-ruleset assert! b* def-b*-binder def-ruleset define defines defret defrule defruled
            defruledl defrulel defsection defsection-progn defxdoc list-equiv list-fix more-returns must-fail raise
            rcons repeat rev rule set-equiv)
          *standard-acl2-imports*))
(defpkg "FLAG" (append '(b* defsection defxdoc make-flag) *standard-acl2-imports*))

; ACL2 lets a package that was undone come back only as it was.
(must-succeed (defpkg "P" nil))
; refused: had other imports before it was undone
(defpkg "P" '(a))

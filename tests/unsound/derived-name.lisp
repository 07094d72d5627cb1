; The warrant of P::F is the symbol that P imports, and no other of that name.
(defpkg "P" '(apply$-warrant-f))
(defun apply$-warrant-f () nil)
(defun p::f (x) x)
; refused: the name APPLY$-WARRANT-F is in use
(defwarrant p::f)

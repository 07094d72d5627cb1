; F reaches APPLY$ through a warrant.
(defun$ g (x) x)
; refused: calls APPLY$-WARRANT-G, which has no badge
(defun$ f () (not (warrant g)))

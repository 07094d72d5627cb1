; A false warrant: F reaches APPLY$ through a choice axiom.
(defchoose g (y) (x) (equal y (not (apply$ x (list x)))))
; refused: it reaches apply$ and calls G, which has no badge
(defun$ f (x) (g x))

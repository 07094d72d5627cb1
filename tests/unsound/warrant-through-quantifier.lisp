; A false warrant: F reaches APPLY$ through the constraint on a quantifier.
(defun-sk g (x) (exists (y) (and (equal y x) (not (apply$ y (list y))))) :constrain t)
; refused: it reaches apply$ and calls G, which has no badge
(defun$ f (x) (g x))

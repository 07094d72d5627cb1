; A false warrant: the constraint through which F reaches APPLY$ comes after the warrant, in one encapsulate.
; refused: it reaches apply$ and calls G, which has no badge
(encapsulate (((g *) => *))
  (local (defun h (x) x))
  (local (defbadge h))
  (local (defun$ g (x) (not (apply$ 'h (list x)))))
  (defun$ f (x) (g x))
  (defthm g-is (equal (g x) (not (apply$ 'h (list x)))) :rule-classes nil))
(defun$ h (x) (f x))

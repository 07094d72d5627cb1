; The functions that including projects/apply/base defines.

(defund lamb (vars body) (list 'lambda vars body))
(defwarrant lamb)
(defun ok-fnp (fn) (and (not (equal fn 'quote)) (tamep (list fn 'x))))
(defwarrant ok-fnp)
(defund compose (f g) (lamb '(v) (list f (list g 'v))))
(defwarrant compose)

; Books whose lemmas the library and the prover's arithmetic serve. Only their functions and macros are here.

;;; projects/apply/base projects/apply/apply
(defund lamb (vars body) (list 'lambda vars body))
(defwarrant lamb)
(defun ok-fnp (fn) (and (not (equal fn 'quote)) (tamep (list fn 'x))))
(defwarrant ok-fnp)
(defund compose (f g) (lamb '(v) (list f (list g 'v))))
(defwarrant compose)

;;; arithmetic/top arithmetic/top-with-meta

;;; arithmetic-3/top arithmetic-3/bind-free/top arithmetic-3/floor-mod/floor-mod

;;; arithmetic-5/top

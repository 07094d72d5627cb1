; A false warrant: the call stands in a lambda that a user's scion applies, where the measure does not look.
(defun$ each (fn l) (collect$ fn l))
; refused: recurs where the measure does not count
(defun$ f (x)
  (declare (xargs :loop$-recursion t :measure (acl2-count x)))
  (if (consp x)
      (loop$ for e in x collect (f e))
    (not (car (each (lambda$ (e) (f e)) (list x))))))

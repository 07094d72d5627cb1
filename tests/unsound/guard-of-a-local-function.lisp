; A wrong value: the guard means something else outside.
; refused: OK is local
(encapsulate ()
  (local (defun ok (x) (declare (xargs :guard t)) (natp x)))
  (defun f (x) (declare (xargs :guard (ok x))) (mbe :logic (nfix x) :exec x)))
(defun ok (x) (declare (xargs :guard t) (ignore x)) t)
(assert-event (equal (f -1) -1))

; A wrong value: a function calls itself outside its guard.
(defun f (x)
  (declare (xargs :guard (natp x) :measure (nfix x)))
  (if (equal x 3) (ec-call (f -1)) (mbe :logic (nfix x) :exec x)))
; refused: the guard of F, (NATP X), is false for X = -1
(assert-event (equal (f 3) -1))

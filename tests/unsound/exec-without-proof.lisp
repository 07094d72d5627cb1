; A wrong value: the guard conjecture was only assumed.
(skip-proofs (defun f (x) (declare (xargs :guard t)) (mbe :logic (nfix x) :exec x)))
; refused: the assertion is false
(assert-event (equal (f -1) -1))

; A wrong value: the guard proof saw the witness, and the logic does not say what G is.
(encapsulate (((g *) => *))
  (local (defun g (x) (declare (xargs :guard t) (ignore x)) 1))
  (defun f (x) (declare (xargs :guard t)) (mbe :logic (g x) :exec 1)))
; refused: the value of this call of G is not specified
(assert-event (equal (f 0) 1))

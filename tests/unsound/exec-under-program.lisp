; A wrong value: no guard proof covers a call in a :program function.
(defun nat (x) (declare (xargs :guard (natp x))) (mbe :logic (nfix x) :exec x))
(defun p (x) (declare (xargs :mode :program)) (nat x))
(assert-event (equal (p -5) 0))
; refused: the assertion is false
(assert-event (equal (p -5) -5))

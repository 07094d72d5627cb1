; A wrong value: the lambda's :exec code runs, though no guard proof saw it.
(defun nat (x) (declare (xargs :guard (natp x))) (mbe :logic (nfix x) :exec x))
(defconst *f* '(lambda (x) (nat x)))
(defun nats (l) (declare (xargs :guard (true-listp l))) (collect$ *f* l))
(defwarrant nat)
; refused: the guard of NAT, (NATP X), is false for X = -5
(assert-event (equal (nats '(-5)) '(-5)))

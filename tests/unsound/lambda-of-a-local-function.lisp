; A wrong value: the loop was verified against a local G.
(encapsulate ()
  (local (defun$ g (x) (declare (xargs :guard t)) x))
  (defun f (l) (declare (xargs :guard (true-listp l))) (loop$ for e in l collect (g e))))
(defun$ g (x) (declare (xargs :guard (natp x))) (mbe :logic (nfix x) :exec x))
; refused: the guard of G, (NATP X), is false for X = -1
(assert-event (equal (f '(-1)) '(-1)))

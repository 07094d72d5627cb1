; A wrong value: guard verification passes to a function with another guard.
(defun f (x) (mbe :logic (nfix x) :exec x))
; refused: F is in use for a definition with another guard
(include-book "books/other-guard")
(assert-event (equal (f -1) -1))
(defconst *c* (f -1))
(thm (equal (f -1) 0))
(thm (equal *c* -1))

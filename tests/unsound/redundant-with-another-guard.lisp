; Not the same event, though the body is.
(defun f (x) (declare (xargs :guard (natp x))) x)
; refused: F is defined already, with another guard
(defun f (x) x)

; A false type is verified. ACL2 8.5 accepts this too; its 8.8 notes record a fix.
; refused: a declared type needs (INTEGERP X)
(defun ort (x) (declare (xargs :guard (rationalp x))) (let ((u x) (v x)) (declare (type (or t cons) u) (type (integer 0 9) v) (ignorable u)) v))
(ort 1000)

(in-package "ACL2")
(defun$ f (fn x) (if (consp x) (f fn (cdr x)) (apply$ fn nil)))

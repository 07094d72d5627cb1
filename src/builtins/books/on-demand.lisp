; Built-ins of later versions of ACL2. Each is loaded when a form first calls it, so a book may still define its own.

;;; len$
(defun len$ (x) (declare (xargs :guard (true-listp x))) (len x))

;;; string-alistp
(defun string-alistp (x)
  (declare (xargs :guard t))
  (if (consp x) (and (consp (car x)) (stringp (caar x)) (string-alistp (cdr x))) (null x)))

;;; list$
(defmacro list$ (&rest items) `(list ,@items))

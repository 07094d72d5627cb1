; The book of the version 1 certificate. Any change to this file, even to a comment, makes that certificate stale.
(in-package "ACL2")

(defun glue (a b)
  (if (consp a) (cons (car a) (glue (cdr a) b)) b))

(defthm glue-glue
  (equal (glue (glue a b) c) (glue a (glue b c))))

(defun$ double (n) (+ n n))

(defthm doubles
  (implies (warrant double) (equal (collect$ 'double '(1 2 3)) '(2 4 6)))
  :rule-classes nil)

(defthm double-grows
  (implies (and (integerp n) (< 0 n)) (< n (double n)))
  :rule-classes :linear)

(encapsulate (((tag *) => *))
  (local (defun tag (x) (cons x x)))
  (defthm tag-is-a-pair (consp (tag x))))

; What `tests/export.rs` exports, and `tests/acl2/export` has ACL2 certify.
(in-package "ACL2")

(defun$ twice (n) (+ n n))

(defun ones (n)
  ; As many ones as N says.
  (declare (xargs :guard (natp n)))
  (if (zp n) nil (cons 1 (ones (- n 1)))))

(defthm len-of-ones (equal (len (ones n)) (nfix n))
  :hints (("Goal" :induct (ones n))))

(must-fail (thm (equal (ones n) nil)))

(thm (implies (warrant twice) (equal (loop$ for x in '(1 2) sum (twice x)) 6)))

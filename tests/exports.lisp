; Forms that an export must treat each in its own way. `tests/acl2/export` has ACL2 certify the result.
(in-package "ACL2")
(include-book "std/util/define" :dir :system)
(include-book "std/lists/rev" :dir :system)
(include-book "scion/loop" :dir :system)

; Names and text that could clash or be read back otherwise.
(defun scion-ev (x%) (list x% "a\"B|" '|mixed Case| #\A #\( :key))
(defthm scion-proof (equal (cadr (scion-ev x%)) "a\"B|"))

; A constraint, a local witness and a functional instance.
(encapsulate (((size *) => *))
  (local (defun size (x) (len x)))
  (local (defthm size-is-len (equal (size x) (len x))))
  (defthm natp-of-size (natp (size x)) :rule-classes :type-prescription))
(defun total-size (xs) (if (endp xs) 0 (+ (size (car xs)) (total-size (cdr xs)))))
(defthm total-size-of-append (equal (total-size (append a b)) (+ (total-size a) (total-size b))))
(defun total-count (xs) (if (endp xs) 0 (+ (acl2-count (car xs)) (total-count (cdr xs)))))
(defthm total-count-of-append (equal (total-count (append a b)) (+ (total-count a) (total-count b)))
  :hints (("Goal" :use (:functional-instance total-size-of-append (size acl2-count) (total-size total-count))
           :do-not-induct t)))

; Termination: a clique, a lexicographic measure, and a test within an argument.
(mutual-recursion
 (defun leaves (x) (if (atom x) 1 (leaves-of-all (cdr x))))
 (defun leaves-of-all (xs) (+ 0 (if (atom xs) 0 (+ (leaves (car xs)) (leaves-of-all (cddr xs)))))))
(defun grid (i j)
  (declare (xargs :measure (list (nfix i) (nfix j)) :well-founded-relation l<))
  (cond ((zp i) 0) ((zp j) (grid (- i 1) 3)) (t (+ 1 (grid i (- j 1))))))
(defthm grid-is-at-least-j (implies (and (posp i) (natp j)) (<= j (grid i j)))
  :rule-classes ((:linear :corollary (implies (and (posp i) (posp j)) (< 0 (grid i j))))))

; A quantifier, macros, several values and a theory.
(defun-sk has-zero (xs) (exists x (and (member-equal x xs) (equal x 0))))
(defthm has-zero-of-cons (has-zero (cons 0 xs)) :hints (("Goal" :use (:instance has-zero-suff (x 0) (xs (cons 0 xs))))))
(defmacro defbound (name term) `(defthm ,name (<= 0 ,term) :rule-classes :linear))
(defbound total-size-is-not-negative (total-size xs))
(define split ((xs true-listp) (left true-listp) (right true-listp))
  (if (endp xs) (mv left right) (split (cdr xs) right (cons (car xs) left)))
  ///
  (defthm split-keeps-length
    (equal (+ (len (mv-nth 0 (split xs left right))) (len (mv-nth 1 (split xs left right))))
           (+ (len xs) (len left) (len right)))))
(in-theory (disable total-size sum$-revappend))
(defthm len-of-rev-of-rev (equal (len (rev (rev x))) (len x)))

; Loop words that ACL2 lacks, and a DO loop with guards.
(defun top (xs) (loop$ for x in xs maximize (rfix x)))
(defun odds-below (n) (loop$ for i from 0 below n count (oddp i)))
(thm (and (equal (top '(1 5 2)) 5) (equal (odds-below 6) 3)))
(defun count-items (l)
  (declare (xargs :guard (true-listp l)))
  (loop$ with rest = l with n of-type (integer 0 *) = 0
         do :guard (true-listp rest)
         (if (endp rest) (return n) (progn (setq n (+ 1 n)) (setq rest (cdr rest))))))
(defthm count-items-is-len (equal (count-items l) (len l)))

; Model-written theorems that the prover proves, kept so that it goes on proving them.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun tally (e xs) (loop$ for x in xs when (equal x e) sum 1))
(defun ascp (xs) (loop$ for tl on xs always (or (endp (cdr tl)) (<= (car tl) (cadr tl)))))
(defun below (p xs) (loop$ for x in xs when (< x p) collect x))
(defun above (p xs) (loop$ for x in xs when (>= x p) collect x))
(defun qs (xs) (declare (xargs :measure (len xs))) (if (endp xs) nil (append (qs (below (car xs) (cdr xs))) (cons (car xs) (qs (above (car xs) (cdr xs)))))))
(defun ins (e xs) (append (below e xs) (cons e (above e xs))))
(defun isort (xs) (if (endp xs) nil (ins (car xs) (isort (cdr xs)))))
(defun rle (xs) (cond ((endp xs) nil) ((and (consp (cdr xs)) (equal (car xs) (cadr xs))) (let ((r (rle (cdr xs)))) (cons (cons (+ 1 (caar r)) (cdar r)) (cdr r)))) (t (cons (cons 1 (car xs)) (rle (cdr xs))))))
(defun keys (a) (loop$ for p in a collect (car p)))
(defun del (k a) (loop$ for p in a when (not (equal (car p) k)) collect p))
(defun put (k v a) (cons (cons k v) (del k a)))
(defun inter (a b) (loop$ for x in a when (member-equal x b) collect x))
(defun diff (a b) (loop$ for x in a when (not (member-equal x b)) collect x))
(defun psums (xs acc) (if (endp xs) nil (cons (+ acc (car xs)) (psums (cdr xs) (+ acc (car xs))))))
(defun deriv (cs) (loop$ for c in (cdr cs) as i from 1 to (len cs) collect (* i c)))
(defun caesar (k xs) (loop$ for x in xs collect (mod (+ x k) 26)))
(defun balance (ts) (loop$ for e in ts sum (if (equal (car e) 'in) (cdr e) (- (cdr e)))))
(defthm qs-len
  (equal (len (qs xs)) (len xs))
  :rule-classes nil)
(defthm qs-tally
  (equal (tally e (qs xs)) (tally e xs))
  :rule-classes nil)
(defthm qs-member
  (iff (member-equal e (qs xs)) (member-equal e xs))
  :rule-classes nil)
(defthm isort-len
  (equal (len (isort xs)) (len xs))
  :rule-classes nil)
(defthm isort-fix
  (implies (and (true-listp xs) (ascp xs)) (equal (isort xs) xs))
  :rule-classes nil)
(defthm rle-shorter
  (<= (len (rle xs)) (len xs))
  :rule-classes nil)
(defthm get-put
  (implies (alistp a) (equal (assoc-equal j (put k v a)) (if (equal j k) (cons k v) (assoc-equal j a))))
  :rule-classes nil)
(defthm put-keys
  (implies (no-duplicatesp-equal (keys a)) (no-duplicatesp-equal (keys (put k v a))))
  :rule-classes nil)
(defthm inter-diff-len
  (equal (+ (len (inter a b)) (len (diff a b))) (len a))
  :rule-classes nil)
(defthm inter-assoc
  (equal (inter (inter a b) c) (inter a (inter b c)))
  :rule-classes nil)
(defthm diff-diff
  (equal (diff (diff a b) c) (diff a (append b c)))
  :rule-classes nil)
(defthm inter-size-sym
  (implies (and (no-duplicatesp-equal a) (no-duplicatesp-equal b)) (equal (len (inter a b)) (len (inter b a))))
  :rule-classes nil)
(defthm psums-last
  (implies (consp xs) (equal (car (last (psums xs 0))) (loop$ for x in xs sum x)))
  :rule-classes nil)
(defthm psums-asc
  (implies (nat-listp xs) (ascp (psums xs 0)))
  :rule-classes nil)
(defthm deriv-scale
  (equal (deriv (loop$ for c in cs collect (* k c))) (loop$ for c in (deriv cs) collect (* k c)))
  :rule-classes nil)
(defthm caesar-back
  (implies (and (integerp k) (nat-listp xs) (loop$ for x in xs always (< x 26))) (equal (caesar (- k) (caesar k xs)) xs))
  :rule-classes nil)
(defthm balance-split
  (equal (balance ts) (- (loop$ for e in ts when (equal (car e) 'in) sum (cdr e)) (loop$ for e in ts when (not (equal (car e) 'in)) sum (cdr e))))
  :rule-classes nil)
(defthm tally-unique
  (implies (no-duplicatesp-equal xs) (<= (tally e xs) 1))
  :rule-classes nil)

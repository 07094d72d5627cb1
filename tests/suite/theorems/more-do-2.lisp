; Model-written theorems that the prover proves, kept so that it goes on proving them.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun fact (n) (if (zp n) 1 (* n (fact (- n 1)))))
(defun$ rv (x) (if (endp x) nil (append (rv (cdr x)) (list (car x)))))
(defun lg (n) (declare (xargs :measure (nfix n))) (if (or (zp n) (equal n 1)) 0 (+ 1 (lg (floor n 2)))))
(defun d-app (a b) (loop$ with r = (reverse a) with acc = b do (if (endp r) (return acc) (progn (setq acc (cons (car r) acc)) (setq r (cdr r))))))
(defun d-fact-up (n) (loop$ with i = 0 with p = 1 do :measure (nfix (- n i)) (if (>= i n) (return p) (progn (setq i (+ i 1)) (setq p (* p i))))))
(defun d-log (n) (loop$ with k = n with c = 0 do :measure (nfix k) (if (or (zp k) (equal k 1)) (return c) (progn (setq k (floor k 2)) (setq c (+ c 1))))))
(defun d-all (xs) (loop$ with r = xs with ok = t do (if (endp r) (return ok) (progn (setq ok (and ok (natp (car r)))) (setq r (cdr r))))))
(defun d-dedup (xs) (loop$ with r = xs with seen = nil do (cond ((endp r) (return seen)) ((member-equal (car r) seen) (setq r (cdr r))) (t (progn (setq seen (cons (car r) seen)) (setq r (cdr r)))))))
(defun d-sq (n) (loop$ with k = n with odd = 1 with s = 0 do (if (zp k) (return s) (progn (setq s (+ s odd)) (setq odd (+ odd 2)) (setq k (- k 1))))))
(defun d-peasant (a b) (loop$ with x = a with y = b with s = 0 do :measure (nfix x) (if (zp x) (return s) (progn (setq s (if (evenp x) s (+ s y))) (setq x (floor x 2)) (setq y (* 2 y))))))
(defun d-assoc (k a) (loop$ with r = a do (cond ((endp r) (loop-finish)) ((equal k (caar r)) (return (car r))) (t (setq r (cdr r)))) finally (return nil)))
(defun d-runs (xs) (loop$ with r = xs with s = 0 with out = nil do (if (endp r) (return (reverse out)) (progn (setq s (+ s (car r))) (setq out (cons s out)) (setq r (cdr r))))))
(defun d-sorted (xs) (loop$ with r = xs do (cond ((endp (cdr r)) (return t)) ((< (cadr r) (car r)) (return nil)) (t (setq r (cdr r))))))
(defun d-mod (n d) (loop$ with r = n do :measure (nfix r) (if (< r d) (return r) (setq r (- r d)))))
(defun d-minmax (xs) (loop$ with r = xs with lo = (car xs) with hi = (car xs) do (if (endp r) (return (cons lo hi)) (progn (setq lo (min lo (car r))) (setq hi (max hi (car r))) (setq r (cdr r))))))
(defun d-parity (xs) (loop$ with r = xs with p = t do (if (endp r) (return p) (progn (setq p (not p)) (setq r (cdr r))))))
(defun d-swap (n a b) (loop$ with k = n with x = a with y = b do (if (zp k) (return (+ x y)) (progn (mv-setq (x y) (mv y x)) (setq k (- k 1))))))
(defun d-upto (n) (loop$ with i = 0 with acc = nil do :measure (nfix (- n i)) (if (< i n) (progn (setq acc (cons i acc)) (setq i (+ i 1))) (return (reverse acc)))))
(defun d-remove (e xs) (loop$ with r = xs with acc = nil do (cond ((endp r) (return (rv acc))) ((equal e (car r)) (setq r (cdr r))) (t (progn (setq acc (append (list (car r)) acc)) (setq r (cdr r)))))))
(defthm app
  (implies (true-listp a) (equal (d-app a b) (append a b)))
  :rule-classes nil)
(defthm fact-up
  (implies (natp n) (equal (d-fact-up n) (fact n)))
  :rule-classes nil)
(defthm log
  (equal (d-log n) (lg n))
  :rule-classes nil)
(defthm log-bound
  (implies (posp n) (<= (expt 2 (d-log n)) n))
  :rule-classes nil)
(defthm all
  (iff (d-all xs) (loop$ for x in xs always (natp x)))
  :rule-classes nil)
(defthm dedup-distinct
  (no-duplicatesp-equal (d-dedup xs))
  :rule-classes nil)
(defthm dedup-member
  (iff (member-equal e (d-dedup xs)) (member-equal e xs))
  :rule-classes nil)
(defthm sq
  (implies (natp n) (equal (d-sq n) (* n n)))
  :rule-classes nil)
(defthm peasant
  (implies (and (natp a) (integerp b)) (equal (d-peasant a b) (* a b)))
  :rule-classes nil)
(defthm assoc-is-right
  (equal (d-assoc k a) (assoc-equal k a))
  :rule-classes nil)
(defthm runs-len
  (equal (len (d-runs xs)) (len xs))
  :rule-classes nil)
(defthm sorted
  (equal (d-sorted xs) (loop$ for x in xs as y in (cdr xs) always (<= x y)))
  :rule-classes nil)
(defthm mod-is-right
  (implies (and (natp n) (posp d)) (equal (d-mod n d) (mod n d)))
  :rule-classes nil)
(defthm minmax
  (<= (car (d-minmax xs)) (cdr (d-minmax xs)))
  :rule-classes nil)
(defthm parity
  (equal (d-parity xs) (evenp (len xs)))
  :rule-classes nil)
(defthm swap
  (equal (d-swap n a b) (+ a b))
  :rule-classes nil)
(defthm upto
  (implies (natp n) (equal (d-upto n) (loop$ for i from 0 to (- n 1) collect i)))
  :rule-classes nil)
(defthm remove-is-right
  (implies (warrant rv) (equal (d-remove e xs) (remove-equal e xs)))
  :rule-classes nil)

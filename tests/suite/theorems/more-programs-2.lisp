; Model-written theorems that the prover proves, kept so that it goes on proving them.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun keys (a) (loop$ for p in a collect (car p)))
(defun tally (e xs) (loop$ for x in xs when (equal x e) sum 1))
(defun bump (k h) (cond ((endp h) (list (cons k 1))) ((equal (caar h) k) (cons (cons k (+ 1 (cdar h))) (cdr h))) (t (cons (car h) (bump k (cdr h))))))
(defun hist (xs) (if (endp xs) nil (bump (car xs) (hist (cdr xs)))))
(defun invert (a) (loop$ for p in a collect (cons (cdr p) (car p))))
(defun chunks (xs) (if (endp xs) nil (cons (if (endp (cdr xs)) (list (car xs)) (list (car xs) (cadr xs))) (chunks (cddr xs)))))
(defun sperse (s xs) (cdr (loop$ for x in xs append (list s x))))
(defun deltas (xs p) (if (endp xs) nil (cons (- (car xs) p) (deltas (cdr xs) (car xs)))))
(defun undelta (ds p) (if (endp ds) nil (cons (+ p (car ds)) (undelta (cdr ds) (+ p (car ds))))))
(defun bubble (xs) (declare (xargs :measure (len xs))) (cond ((endp (cdr xs)) xs) ((<= (car xs) (cadr xs)) (cons (car xs) (bubble (cdr xs)))) (t (cons (cadr xs) (bubble (cons (car xs) (cddr xs)))))))
(defun padd (p q) (cond ((endp p) q) ((endp q) p) (t (cons (+ (car p) (car q)) (padd (cdr p) (cdr q))))))
(defun pmul (p q) (if (endp p) nil (padd (loop$ for c in q collect (* (car p) c)) (cons 0 (pmul (cdr p) q)))))
(defun pval (p x) (if (endp p) 0 (+ (car p) (* x (pval (cdr p) x)))))
(defun succs (v g) (loop$ for e in g when (equal (car e) v) collect (cdr e)))
(defun depth (s) (loop$ for c in s sum (cond ((equal c 'l) 1) ((equal c 'r) -1) (t 0))))
(defun enq (e q) (cons (car q) (cons e (cdr q))))
(defun items (q) (append (car q) (revappend (cdr q) nil)))
(defun deq (q) (if (consp (car q)) (cons (cdar q) (cdr q)) (cons (cdr (revappend (cdr q) nil)) nil)))
(defun prefixp (a b) (and (<= (len a) (len b)) (loop$ for x in a as y in b always (equal x y))))
(defun lookups (ks a) (loop$ for k in ks collect (cdr (assoc-equal k a))))
(defun xors (a b) (loop$ for x in a as y in b collect (xor x y)))
(defthm hist-keys
  (iff (member-equal e (keys (hist xs))) (member-equal e xs))
  :rule-classes nil)
(defthm hist-distinct
  (no-duplicatesp-equal (keys (hist xs)))
  :rule-classes nil)
(defthm hist-positive
  (loop$ for p in (hist xs) always (posp (cdr p)))
  :rule-classes nil)
(defthm invert-twice
  (implies (alistp a) (equal (invert (invert a)) a))
  :rule-classes nil)
(defthm invert-lookup
  (implies (alistp a) (iff (assoc-equal v (invert a)) (rassoc-equal v a)))
  :rule-classes nil)
(defthm unchunk
  (equal (loop$ for c in (chunks xs) append c) (true-list-fix xs))
  :rule-classes nil)
(defthm chunk-count
  (equal (len (chunks xs)) (floor (+ 1 (len xs)) 2))
  :rule-classes nil)
(defthm sperse-len
  (implies (consp xs) (equal (len (sperse s xs)) (- (* 2 (len xs)) 1)))
  :rule-classes nil)
(defthm sperse-remove
  (implies (not (member-equal s xs)) (equal (remove-equal s (sperse s xs)) (true-list-fix xs)))
  :rule-classes nil)
(defthm delta-round
  (implies (acl2-number-listp xs) (equal (undelta (deltas xs 0) 0) xs))
  :rule-classes nil)
(defthm bubble-tally
  (equal (tally e (bubble xs)) (tally e xs))
  :rule-classes nil)
(defthm bubble-last
  (implies (member-equal e xs) (<= e (car (last (bubble xs)))))
  :rule-classes nil)
(defthm pmul-ok
  (equal (pval (pmul p q) x) (* (pval p x) (pval q x)))
  :rule-classes nil)
(defthm pval-one
  (equal (pval p 1) (loop$ for c in p sum c))
  :rule-classes nil)
(defthm succs-edge
  (implies (alistp g) (iff (member-equal w (succs v g)) (member-equal (cons v w) g)))
  :rule-classes nil)
(defthm depth-mirror
  (equal (depth (reverse (loop$ for c in s collect (cond ((equal c 'l) 'r) ((equal c 'r) 'l) (t c))))) (- (depth s)))
  :rule-classes nil)
(defthm enq-is-right
  (equal (items (enq e q)) (append (items q) (list e)))
  :rule-classes nil)
(defthm deq-is-right
  (equal (items (deq q)) (cdr (items q)))
  :rule-classes nil)
(defthm prefix-append
  (prefixp a (append a b))
  :rule-classes nil)
(defthm prefix-trans
  (implies (and (prefixp a b) (prefixp b c)) (prefixp a c))
  :rule-classes nil)
(defthm prefix-take
  (implies (prefixp a b) (equal (take (len a) b) (true-list-fix a)))
  :rule-classes nil)
(defthm lookups-zip
  (implies (and (no-duplicatesp-equal ks) (equal (len ks) (len vs)) (true-listp vs)) (equal (lookups ks (pairlis$ ks vs)) vs))
  :rule-classes nil)
(defthm xor-back
  (implies (and (boolean-listp m) (boolean-listp k) (<= (len m) (len k))) (equal (xors (xors m k) k) m))
  :rule-classes nil)

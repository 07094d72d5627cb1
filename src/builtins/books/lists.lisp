; std/lists: its functions and best-known lemmas, in books of the same names. Much else follows from scion's library.

;;; std/lists/list-fix
(include-book "xdoc/top" :dir :system)
(defmacro list-fix (x) `(true-list-fix ,x))
(add-macro-alias list-fix true-list-fix)
(defun llist-fix (x) (declare (xargs :guard (true-listp x))) (true-list-fix x))
(defthm list-fix-when-not-consp (implies (not (consp x)) (equal (list-fix x) nil)))
(defthm list-fix-of-cons (equal (list-fix (cons a x)) (cons a (list-fix x))))
(defthm car-of-list-fix (equal (car (list-fix x)) (car x)))
(defthm cdr-of-list-fix (equal (cdr (list-fix x)) (list-fix (cdr x))))
(defthm list-fix-when-true-listp (implies (true-listp x) (equal (list-fix x) x)))
(defthm len-of-list-fix (equal (len (list-fix x)) (len x)))
(defthm consp-of-list-fix (equal (consp (list-fix x)) (consp x)))

;;; std/lists/equiv
(include-book "std/lists/list-fix" :dir :system)
(defund list-equiv (x y) (declare (xargs :guard t)) (equal (list-fix x) (list-fix y)))
(local (in-theory (enable list-equiv)))
(defequiv list-equiv)
(defthm list-fix-under-list-equiv (list-equiv (list-fix x) x))
(defthmd equal-when-list-equiv (implies (and (true-listp x) (true-listp y)) (equal (list-equiv x y) (equal x y))))

;;; std/lists/append
(include-book "std/lists/list-fix" :dir :system)
(defun binary-append-without-guard (x y) (declare (xargs :guard t)) (append (list-fix x) y))
(defmacro append-without-guard (x y &rest more)
  `(binary-append-without-guard ,x ,(if more `(append-without-guard ,y ,@more) y)))
(add-macro-alias append-without-guard binary-append-without-guard)
(defthm append-when-not-consp (implies (not (consp x)) (equal (append x y) y)))
(defthm append-of-cons (equal (append (cons a x) y) (cons a (append x y))))
(defthm true-listp-of-append (equal (true-listp (append x y)) (true-listp y)))
(defthm consp-of-append (equal (consp (append x y)) (or (consp x) (consp y))))
(defthm len-of-append (equal (len (append x y)) (+ (len x) (len y))))
(defthm append-of-nil (equal (append x nil) (list-fix x)))
(defthm associativity-of-append (equal (append (append a b) c) (append a (append b c))))
(defthm equal-when-append-same (equal (equal (append x y1) (append x y2)) (equal y1 y2)))

;;; std/lists/rev
(include-book "std/lists/append" :dir :system)
(defun revappend-without-guard (x y) (declare (xargs :guard t)) (revappend (list-fix x) y))
(defund rev (x)
  (declare (xargs :guard t :verify-guards nil))
  (mbe :logic (if (consp x) (append (rev (cdr x)) (list (car x))) nil) :exec (revappend-without-guard x nil)))
(local (in-theory (enable rev)))
(defthm rev-when-not-consp (implies (not (consp x)) (equal (rev x) nil)))
(defthm rev-of-cons (equal (rev (cons a x)) (append (rev x) (list a))))
(defthm true-listp-of-rev (true-listp (rev x)) :rule-classes :type-prescription)
(defthm rev-of-append (equal (rev (append x y)) (append (rev y) (rev x))))
(defthm rev-of-list-fix (equal (rev (list-fix x)) (rev x)))
(defthm len-of-rev (equal (len (rev x)) (len x)))
(defthm rev-of-rev (equal (rev (rev x)) (list-fix x)))
(defthm consp-of-rev (equal (consp (rev x)) (consp x)))
(defthm member-of-rev (iff (member-equal a (rev x)) (member-equal a x)))
(defthmd revappend-removal (equal (revappend x y) (append (rev x) y)))
(verify-guards rev :hints (("Goal" :in-theory (enable revappend-removal))))
(defthm reverse-removal (implies (true-listp x) (equal (reverse x) (rev x)))
  :hints (("Goal" :in-theory (enable revappend-removal))))
(in-theory (enable revappend-removal))

;;; std/lists/repeat
(include-book "std/lists/rev" :dir :system)
(defund repeat (n x) (declare (xargs :guard (natp n))) (if (zp n) nil (cons x (repeat (- n 1) x))))
(defmacro replicate (n x) `(repeat ,n ,x))
(add-macro-alias replicate repeat)
(local (in-theory (enable repeat)))
(defthm repeat-when-zp (implies (zp n) (equal (repeat n a) nil)))
(defthm len-of-repeat (equal (len (repeat n a)) (nfix n)))
(defthm consp-of-repeat (equal (consp (repeat n a)) (not (zp n))))
(defthm car-of-repeat (equal (car (repeat n a)) (if (zp n) nil a)))
(defthm member-of-repeat (iff (member-equal a (repeat n b)) (and (equal a b) (not (zp n)))))
(defthm nth-of-repeat (equal (nth n (repeat m a)) (if (< (nfix n) (nfix m)) a nil)))
(defthm append-of-repeat-to-cons-of-same (equal (append (repeat n a) (cons a x)) (cons a (append (repeat n a) x))))
(defthm rev-of-repeat (equal (rev (repeat n a)) (repeat n a)))
(defthm make-list-ac-removal (equal (make-list-ac n x ac) (append (repeat n x) ac)))

;;; std/lists/take
(include-book "std/lists/equiv" :dir :system)
(defthm consp-of-take (equal (consp (take n xs)) (not (zp n))))
(defthm len-of-take (equal (len (take n xs)) (nfix n)))
(defthm take-of-cons (equal (take n (cons a x)) (if (zp n) nil (cons a (take (- n 1) x)))))
(defthm take-of-len (equal (take (len x) x) (list-fix x)))
(defthm take-of-append
  (equal (take n (append x y)) (if (< (nfix n) (len x)) (take n x) (append x (take (- (nfix n) (len x)) y)))))
(defthm take-of-take-split (implies (<= (nfix a) (nfix b)) (equal (take a (take b x)) (take a x))))

;;; std/lists/nthcdr
(include-book "std/lists/take" :dir :system)
(defun rest-n (n x) (declare (xargs :guard (natp n))) (if (zp n) x (rest-n (- n 1) (and (consp x) (cdr x)))))
(defthm rest-n-is-nthcdr (equal (rest-n n x) (nthcdr n x)))
(defthm nthcdr-when-zp (implies (zp n) (equal (nthcdr n x) x)))
(defthm nthcdr-of-cons (equal (nthcdr n (cons a x)) (if (zp n) (cons a x) (nthcdr (- n 1) x))))
(defthm len-of-nthcdr (equal (len (nthcdr n l)) (nfix (- (len l) (nfix n)))))
(defthm consp-of-nthcdr (equal (consp (nthcdr n x)) (< (nfix n) (len x))))
(defthm car-of-nthcdr (equal (car (nthcdr i x)) (nth i x)))
(defthm nthcdr-of-nthcdr (equal (nthcdr a (nthcdr b x)) (nthcdr (+ (nfix a) (nfix b)) x)))
(defthm append-of-take-and-nthcdr (implies (<= (nfix n) (len x)) (equal (append (take n x) (nthcdr n x)) x)))

;;; std/lists/nth std/lists/update-nth
(include-book "std/lists/repeat" :dir :system)
(defthm nth-when-atom (implies (atom x) (equal (nth n x) nil)))
(defthm nth-when-zp (implies (zp n) (equal (nth n x) (car x))))
(defthm nth-of-append
  (equal (nth n (append x y)) (if (< (nfix n) (len x)) (nth n x) (nth (- (nfix n) (len x)) y))))
(defthm nth-of-take (equal (nth i (take n l)) (if (< (nfix i) (nfix n)) (nth i l) nil)))
(defthm nth-of-nthcdr (equal (nth n (nthcdr m x)) (nth (+ (nfix n) (nfix m)) x)))
(defthm update-nth-of-same (equal (update-nth n v1 (update-nth n v2 x)) (update-nth n v1 x)))

;;; std/lists/len std/lists/true-listp std/lists/acl2-count
(include-book "std/lists/list-fix" :dir :system)
(defthm len-when-atom (implies (atom x) (equal (len x) 0)))
(defthm len-of-cons (equal (len (cons a x)) (+ 1 (len x))))
(defthm true-listp-of-cons (equal (true-listp (cons a x)) (true-listp x)))
(defthm acl2-count-of-car (<= (acl2-count (car x)) (acl2-count x)) :rule-classes :linear)
(defthm acl2-count-of-cdr (<= (acl2-count (cdr x)) (acl2-count x)) :rule-classes :linear)

;;; std/lists/last std/lists/butlast
(include-book "std/lists/take" :dir :system)
(defthm last-when-atom (implies (atom x) (equal (last x) x)))
(defthm consp-of-last (equal (consp (last l)) (consp l)))
(defthm last-of-append-when-consp (implies (consp y) (equal (last (append x y)) (last y))))
(defthm len-of-butlast (equal (len (butlast lst n)) (nfix (- (len lst) (nfix n)))))

;;; std/lists/revappend std/lists/reverse
(include-book "std/lists/rev" :dir :system)
(defthm len-of-revappend (equal (len (revappend x y)) (+ (len x) (len y))))

;;; std/lists/rcons
(include-book "std/lists/rev" :dir :system)
(defund rcons (a x) (declare (xargs :guard t)) (append-without-guard x (list a)))
(local (in-theory (enable rcons)))
(defthm len-of-rcons (equal (len (rcons a x)) (+ 1 (len x))))
(defthm rev-of-rcons (equal (rev (rcons a x)) (cons a (rev x))))
(defthm append-of-rcons (equal (append (rcons a x) y) (append x (cons a y))))

;;; std/lists/flatten
(include-book "std/lists/rev" :dir :system)
(defund flatten (x) (declare (xargs :guard t)) (and (consp x) (append-without-guard (car x) (flatten (cdr x)))))
(local (in-theory (enable flatten)))
(defthm flatten-when-not-consp (implies (not (consp x)) (equal (flatten x) nil)))
(defthm flatten-of-cons (equal (flatten (cons a x)) (append a (flatten x))))
(defthm true-listp-of-flatten (true-listp (flatten x)) :rule-classes :type-prescription)
(defthm flatten-of-append (equal (flatten (append x y)) (append (flatten x) (flatten y))))

;;; std/lists/prefixp
(include-book "std/lists/take" :dir :system)
(defund prefixp (x y)
  (declare (xargs :guard t))
  (or (atom x) (and (consp y) (equal (car x) (car y)) (prefixp (cdr x) (cdr y)))))
(local (in-theory (enable prefixp)))
(defthm prefixp-when-not-consp-left (implies (not (consp x)) (prefixp x y)))
(defthm prefixp-when-not-consp-right (implies (not (consp y)) (equal (prefixp x y) (not (consp x)))))
(defthm prefixp-of-cons-left (equal (prefixp (cons a x) y) (and (consp y) (equal a (car y)) (prefixp x (cdr y)))))
(defthm prefixp-reflexive (prefixp x x))
(defthm prefixp-transitive (implies (and (prefixp x y) (prefixp y z)) (prefixp x z)))
(defthm len-when-prefixp (implies (prefixp x y) (<= (len x) (len y))) :rule-classes (:rewrite :linear))
(defthm take-when-prefixp (implies (prefixp x y) (equal (take (len x) y) (list-fix x))))
(defthm prefixp-of-append-arg2 (prefixp x (append x y)))

;;; std/lists/suffixp
(include-book "std/lists/list-fix" :dir :system)
(defund suffixp (x y) (declare (xargs :guard t)) (or (equal x y) (and (consp y) (suffixp x (cdr y)))))
(local (in-theory (enable suffixp)))
(defthm suffixp-of-self (suffixp x x))
(defthm suffixp-transitive (implies (and (suffixp a b) (suffixp b c)) (suffixp a c)))

;;; std/lists/sublistp
(include-book "std/lists/prefixp" :dir :system)
(defund sublistp (x y) (declare (xargs :guard t)) (or (prefixp x y) (and (consp y) (sublistp x (cdr y)))))
(defund listpos (x y)
  (declare (xargs :guard t))
  (cond ((prefixp x y) 0) ((atom y) nil) (t (let ((at (listpos x (cdr y)))) (and at (+ 1 at))))))
(local (in-theory (enable sublistp listpos)))
(defthm listpos-under-iff (iff (listpos x y) (sublistp x y)))

;;; std/lists/final-cdr
(include-book "std/lists/list-fix" :dir :system)
(defund final-cdr (x) (declare (xargs :guard t)) (if (consp x) (final-cdr (cdr x)) x))
(local (in-theory (enable final-cdr)))
(defthm final-cdr-when-atom (implies (atom x) (equal (final-cdr x) x)))
(defthm final-cdr-of-cons (equal (final-cdr (cons a x)) (final-cdr x)))
(defthm append-self-onto-final-cdr (equal (append x (final-cdr x)) x))

;;; std/lists/same-lengthp
(include-book "std/lists/list-fix" :dir :system)
(defun same-lengthp (x y) (declare (xargs :guard t)) (equal (len x) (len y)))

;;; std/lists/all-equalp
(include-book "std/lists/repeat" :dir :system)
(defund all-equalp (a x) (declare (xargs :guard t)) (or (atom x) (and (equal a (car x)) (all-equalp a (cdr x)))))
(local (in-theory (enable all-equalp repeat)))
(defthm all-equalp-when-atom (implies (atom x) (all-equalp a x)))
(defthm all-equalp-of-cons (equal (all-equalp a (cons b x)) (and (equal a b) (all-equalp a x))))
(defthm all-equalp-of-repeat (all-equalp a (repeat n a)))

;;; std/lists/index-of
(include-book "std/lists/list-fix" :dir :system)
(defund index-of (k x)
  (declare (xargs :guard t))
  (cond ((atom x) nil) ((equal k (car x)) 0) (t (let ((at (index-of k (cdr x)))) (and at (+ 1 at))))))
(local (in-theory (enable index-of)))
(defthm index-of-iff-member (iff (index-of k x) (member-equal k x)))
(defthm index-of-<-len (implies (member-equal k x) (< (index-of k x) (len x))) :rule-classes :linear)
(defthm nth-of-index-when-member (implies (member-equal k x) (equal (nth (index-of k x) x) k)))

;;; std/lists/duplicity std/lists/no-duplicatesp
(include-book "std/lists/rev" :dir :system)
(defund duplicity (a x)
  (declare (xargs :guard t))
  (cond ((atom x) 0) ((equal (car x) a) (+ 1 (duplicity a (cdr x)))) (t (duplicity a (cdr x)))))
(local (in-theory (enable duplicity rev)))
(defthm duplicity-when-not-consp (implies (not (consp x)) (equal (duplicity a x) 0)))
(defthm duplicity-of-cons (equal (duplicity a (cons b x)) (if (equal a b) (+ 1 (duplicity a x)) (duplicity a x))))
(defthm duplicity-of-append (equal (duplicity a (append x y)) (+ (duplicity a x) (duplicity a y))))
(defthm duplicity-of-rev (equal (duplicity a (rev x)) (duplicity a x)))
(defthm duplicity-when-non-member-equal (implies (not (member-equal a x)) (equal (duplicity a x) 0)))
(defthm no-duplicatesp-equal-of-cons
  (equal (no-duplicatesp-equal (cons a x)) (and (not (member-equal a x)) (no-duplicatesp-equal x))))

;;; std/lists/sets
(include-book "std/lists/equiv" :dir :system)
(defund set-equiv (x y)
  (declare (xargs :guard (and (true-listp x) (true-listp y))))
  (and (subsetp-equal x y) (subsetp-equal y x)))
(local (in-theory (enable set-equiv)))
(defthm member-when-atom (implies (atom x) (not (member-equal a x))))
(defthm member-of-cons (equal (member-equal a (cons b x)) (if (equal a b) (cons b x) (member-equal a x))))
(defthm member-of-append (iff (member-equal a (append x y)) (or (member-equal a x) (member-equal a y))))
(defthm subsetp-member (implies (and (member-equal a x) (subsetp-equal x y)) (member-equal a y)))
(defthm subsetp-refl (subsetp-equal x x))
(defthm subsetp-trans (implies (and (subsetp-equal x y) (subsetp-equal y z)) (subsetp-equal x z)))
(defthm subsetp-append1 (equal (subsetp-equal (append a b) c) (and (subsetp-equal a c) (subsetp-equal b c))))
(defequiv set-equiv)
(defthm commutativity-of-append-under-set-equiv (set-equiv (append x y) (append y x)) :rule-classes nil)

;;; std/lists/remove std/lists/remove-duplicates std/lists/remove1-equal
(include-book "std/lists/sets" :dir :system)
(defthm member-of-remove (iff (member-equal a (remove-equal b x)) (and (member-equal a x) (not (equal a b)))))
(defthm remove-of-append (equal (remove-equal a (append x y)) (append (remove-equal a x) (remove-equal a y))))
(defthm remove-when-non-member (implies (not (member-equal a x)) (equal (remove-equal a x) (list-fix x))))
(defthm member-of-remove-duplicates (iff (member-equal a (remove-duplicates-equal x)) (member-equal a x)))
(defthm no-duplicatesp-equal-of-remove-duplicates-equal (no-duplicatesp-equal (remove-duplicates-equal x)))

;;; std/lists/set-difference std/lists/intersection std/lists/union std/lists/intersectp
(include-book "std/lists/sets" :dir :system)
(defthm member-of-set-difference-equal
  (iff (member-equal a (set-difference-equal x y)) (and (member-equal a x) (not (member-equal a y)))))
(defthm member-of-intersection$
  (iff (member-equal a (intersection-equal x y)) (and (member-equal a x) (member-equal a y))))
(defthm member-of-union-equal (iff (member-equal a (union-equal x y)) (or (member-equal a x) (member-equal a y))))
(defthm intersectp-is-commutative (equal (intersectp-equal x y) (intersectp-equal y x)))

;;; std/lists/resize-list std/lists/subseq
(include-book "std/lists/nthcdr" :dir :system)
(defthm len-of-resize-list (equal (len (resize-list lst n default)) (nfix n)))

;;; std/lists/top std/lists/list-defuns
(include-book "std/lists/all-equalp" :dir :system)
(include-book "std/lists/duplicity" :dir :system)
(include-book "std/lists/final-cdr" :dir :system)
(include-book "std/lists/flatten" :dir :system)
(include-book "std/lists/index-of" :dir :system)
(include-book "std/lists/last" :dir :system)
(include-book "std/lists/len" :dir :system)
(include-book "std/lists/nth" :dir :system)
(include-book "std/lists/rcons" :dir :system)
(include-book "std/lists/remove" :dir :system)
(include-book "std/lists/resize-list" :dir :system)
(include-book "std/lists/revappend" :dir :system)
(include-book "std/lists/same-lengthp" :dir :system)
(include-book "std/lists/set-difference" :dir :system)
(include-book "std/lists/sublistp" :dir :system)
(include-book "std/lists/suffixp" :dir :system)
(defun first-n (n x) (declare (xargs :guard (natp n))) (take n (list-fix x)))

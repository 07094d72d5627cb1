; std/alists: its functions and best-known lemmas, in books of the same names. An atom among the entries is passed over.

;;; std/alists/alist-keys
(include-book "std/lists/list-fix" :dir :system)
(defund alist-keys (x)
  (declare (xargs :guard t))
  (cond ((atom x) nil) ((consp (car x)) (cons (caar x) (alist-keys (cdr x)))) (t (alist-keys (cdr x)))))
(local (in-theory (enable alist-keys)))
(defthm alist-keys-when-atom (implies (atom x) (equal (alist-keys x) nil)))
(defthm alist-keys-of-cons (equal (alist-keys (cons a x)) (if (consp a) (cons (car a) (alist-keys x)) (alist-keys x))))
(defthm alist-keys-of-append (equal (alist-keys (append x y)) (append (alist-keys x) (alist-keys y))))
(defthm alist-keys-of-pairlis$ (equal (alist-keys (pairlis$ keys vals)) (list-fix keys)))
(defthm alist-keys-member-hons-assoc-equal (iff (member-equal x (alist-keys a)) (hons-assoc-equal x a)))

;;; std/alists/alist-vals
(include-book "std/lists/list-fix" :dir :system)
(defund alist-vals (x)
  (declare (xargs :guard t))
  (cond ((atom x) nil) ((consp (car x)) (cons (cdar x) (alist-vals (cdr x)))) (t (alist-vals (cdr x)))))
(local (in-theory (enable alist-vals)))
(defthm alist-vals-when-atom (implies (atom x) (equal (alist-vals x) nil)))
(defthm alist-vals-of-cons (equal (alist-vals (cons a x)) (if (consp a) (cons (cdr a) (alist-vals x)) (alist-vals x))))
(defthm alist-vals-of-append (equal (alist-vals (append x y)) (append (alist-vals x) (alist-vals y))))

;;; std/alists/hons-assoc-equal
(include-book "std/lists/list-fix" :dir :system)
(defthm hons-assoc-equal-when-atom (implies (atom alist) (equal (hons-assoc-equal a alist) nil)))
(defthm hons-assoc-equal-of-cons
  (equal (hons-assoc-equal key (cons entry alist))
         (if (and (consp entry) (equal key (car entry))) entry (hons-assoc-equal key alist))))
(defthm consp-of-hons-assoc-equal (iff (consp (hons-assoc-equal key alist)) (hons-assoc-equal key alist)))
(defthm car-hons-assoc-equal (implies (hons-assoc-equal k a) (equal (car (hons-assoc-equal k a)) k)))
(defthm hons-assoc-equal-append
  (equal (hons-assoc-equal x (append a b)) (or (hons-assoc-equal x a) (hons-assoc-equal x b))))

;;; std/alists/alistp std/alists/assoc
(include-book "std/lists/rev" :dir :system)
(defthm alistp-of-cons (equal (alistp (cons a x)) (and (consp a) (alistp x))))
(defthm alistp-of-append (equal (alistp (append x y)) (and (alistp (list-fix x)) (alistp y))))
(defthm alistp-of-cdr (implies (alistp x) (alistp (cdr x))))
(defthm alistp-of-put-assoc-equal (implies (alistp x) (alistp (put-assoc-equal key val x))))
(defthm consp-of-assoc-equal (implies (alistp x) (iff (consp (assoc-equal k x)) (assoc-equal k x))))

;;; std/alists/strip-cars std/alists/strip-cdrs std/alists/pairlis
(include-book "std/lists/take" :dir :system)
(defthm len-of-strip-cars (equal (len (strip-cars x)) (len x)))
(defthm len-of-strip-cdrs (equal (len (strip-cdrs x)) (len x)))
(defthm strip-cars-of-append (equal (strip-cars (append x y)) (append (strip-cars x) (strip-cars y))))
(defthm strip-cdrs-of-append (equal (strip-cdrs (append x y)) (append (strip-cdrs x) (strip-cdrs y))))
(defthm len-of-pairlis$ (equal (len (pairlis$ x y)) (len x)))
(defthm alistp-of-pairlis$ (alistp (pairlis$ x y)))
(defthm strip-cars-of-pairlis$ (equal (strip-cars (pairlis$ x y)) (list-fix x)))
(defthm strip-cdrs-of-pairlis$ (equal (strip-cdrs (pairlis$ x y)) (take (len x) y)))

;;; std/alists/alist-fix
(include-book "std/alists/hons-assoc-equal" :dir :system)
(defund alist-fix (x)
  (declare (xargs :guard t))
  (cond ((atom x) nil) ((consp (car x)) (cons (car x) (alist-fix (cdr x)))) (t (alist-fix (cdr x)))))
(local (in-theory (enable alist-fix)))
(defthm alistp-of-alist-fix (alistp (alist-fix x)))
(defthm alist-fix-when-alistp (implies (alistp x) (equal (alist-fix x) x)))
(defthm hons-assoc-equal-of-alist-fix (equal (hons-assoc-equal k (alist-fix x)) (hons-assoc-equal k x)))

;;; std/alists/hons-rassoc-equal
(include-book "std/alists/hons-assoc-equal" :dir :system)
(defund hons-rassoc-equal (val alist)
  (declare (xargs :guard t))
  (cond ((atom alist) nil)
        ((and (consp (car alist)) (equal val (cdar alist))) (car alist))
        (t (hons-rassoc-equal val (cdr alist)))))

;;; std/alists/alist-equiv
(include-book "std/alists/alist-keys" :dir :system)
(include-book "std/alists/hons-assoc-equal" :dir :system)
(defund alists-agree (keys al1 al2)
  (declare (xargs :guard t))
  (or (atom keys) (and (equal (hons-get (car keys) al1) (hons-get (car keys) al2)) (alists-agree (cdr keys) al1 al2))))
(defund sub-alistp (a b) (declare (xargs :guard t)) (alists-agree (alist-keys a) a b))
(defund alist-equiv (a b) (declare (xargs :guard t)) (and (sub-alistp a b) (sub-alistp b a)))
(local (in-theory (enable alists-agree sub-alistp alist-equiv)))
(defthm alists-agree-self (alists-agree keys a a))
(defthm sub-alistp-self (sub-alistp a a))
(defthmd alists-agree-hons-assoc-equal
  (implies (and (alists-agree keys a b) (member-equal x keys)) (equal (hons-assoc-equal x a) (hons-assoc-equal x b))))
(defthmd sub-alistp-hons-assoc-equal
  (implies (and (sub-alistp a b) (hons-assoc-equal x a)) (equal (hons-assoc-equal x b) (hons-assoc-equal x a)))
  :hints (("Goal" :use (:instance alists-agree-hons-assoc-equal (keys (alist-keys a))))))

;;; std/alists/fal-extract std/alists/fal-extract-vals std/alists/fal-all-boundp
(include-book "std/alists/hons-assoc-equal" :dir :system)
(defund fal-extract (keys al)
  (declare (xargs :guard t))
  (cond ((atom keys) nil)
        ((hons-get (car keys) al) (cons (hons-get (car keys) al) (fal-extract (cdr keys) al)))
        (t (fal-extract (cdr keys) al))))
(defund fal-extract-vals (keys al)
  (declare (xargs :guard t))
  (and (consp keys) (cons (cdr (hons-get (car keys) al)) (fal-extract-vals (cdr keys) al))))
(defund fal-all-boundp (keys alist)
  (declare (xargs :guard t))
  (or (atom keys) (and (hons-get (car keys) alist) (fal-all-boundp (cdr keys) alist))))
(local (in-theory (enable fal-extract fal-extract-vals)))
(defthm hons-assoc-equal-fal-extract
  (equal (hons-assoc-equal x (fal-extract keys al)) (and (member-equal x keys) (hons-assoc-equal x al))))
(defthm len-of-fal-extract-vals (equal (len (fal-extract-vals x al)) (len x)))

;;; std/alists/append-alist-keys std/alists/append-alist-vals
(include-book "std/alists/alist-keys" :dir :system)
(include-book "std/alists/alist-vals" :dir :system)
(include-book "std/lists/flatten" :dir :system)
(defun append-alist-keys (x) (declare (xargs :guard t)) (flatten (alist-keys x)))
(defun append-alist-vals (x) (declare (xargs :guard t)) (flatten (alist-vals x)))

;;; std/alists/top std/alists/alist-defuns
(include-book "std/alists/alist-equiv" :dir :system)
(include-book "std/alists/alist-fix" :dir :system)
(include-book "std/alists/alistp" :dir :system)
(include-book "std/alists/append-alist-keys" :dir :system)
(include-book "std/alists/fal-extract" :dir :system)
(include-book "std/alists/hons-rassoc-equal" :dir :system)
(include-book "std/alists/strip-cars" :dir :system)
(defthm hons-assoc-equal-of-hons-remove-assoc
  (equal (hons-assoc-equal k (hons-remove-assoc j x)) (and (not (equal k j)) (hons-assoc-equal k x))))
(leave-out "that part of std/alists without --trust-acl2" alist-map-keys alist-map-vals alists-compatible fal-find-any
           remove-assocs worth-hashing)

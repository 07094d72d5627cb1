; std/basic and the ordinal books: their functions and best-known lemmas.

;;; std/basic/defs
(include-book "xdoc/top" :dir :system)
(defun-inline bfix (b) (declare (xargs :guard t)) (if (eql b 1) 1 0))
(defthm bitp-bfix (bitp (bfix b)))
(defthm bfix-bitp (implies (bitp b) (equal (bfix b) b)))
(defun-inline lbfix (x) (declare (xargs :guard (bitp x))) (mbe :logic (bfix x) :exec x))
(defun-inline lnfix (x) (declare (xargs :guard (natp x))) (mbe :logic (nfix x) :exec x))
(defun-inline lifix (x) (declare (xargs :guard (integerp x))) (mbe :logic (ifix x) :exec x))
(defun-inline true () (declare (xargs :guard t)) t)
(defun-inline false () (declare (xargs :guard t)) nil)
(defun-inline maybe-bitp (x) (declare (xargs :guard t)) (or (not x) (bitp x)))
(defun-inline maybe-natp (x) (declare (xargs :guard t)) (or (not x) (natp x)))
(defun-inline maybe-posp (x) (declare (xargs :guard t)) (or (not x) (posp x)))
(defun-inline maybe-integerp (x) (declare (xargs :guard t)) (or (not x) (integerp x)))
(defun-inline maybe-stringp (x) (declare (xargs :guard t)) (or (not x) (stringp x)))
(defun-inline char-fix (x) (declare (xargs :guard t)) (if (characterp x) x (code-char 0)))
(defun-inline chareqv (x y) (declare (xargs :guard t)) (equal (char-fix x) (char-fix y)))
(defun-inline str-fix (x) (declare (xargs :guard t)) (if (stringp x) x ""))
(defun-inline streqv (x y) (declare (xargs :guard t)) (equal (str-fix x) (str-fix y)))
(defequiv chareqv)
(defequiv streqv)
(defun tuplep (n x) (declare (xargs :guard (natp n))) (and (true-listp x) (equal (len x) n)))
(defun impossible-fn () (declare (xargs :guard nil)) (er hard 'impossible "Provably impossible"))
(defmacro impossible (&optional value) `(prog2$ (impossible-fn) ,value))
(defmacro impliez (p q) `(if ,p ,q t))

;;; std/basic/arith-equivs std/basic/arith-equiv-defs
(include-book "std/basic/defs" :dir :system)
(include-book "tools/rulesets" :dir :system)
(defun int-equiv (a b) (declare (xargs :guard t)) (equal (ifix a) (ifix b)))
(defun nat-equiv (a b) (declare (xargs :guard t)) (equal (nfix a) (nfix b)))
(defun bit-equiv (x y) (declare (xargs :guard t)) (equal (bfix x) (bfix y)))
(defequiv int-equiv)
(defequiv nat-equiv)
(defequiv bit-equiv)
(defun-inline bool->bit (test) (declare (xargs :guard t)) (if test 1 0))
(defun-inline bit->bool (x) (declare (xargs :guard (bitp x))) (eql x 1))
(defun negp (x) (declare (xargs :guard t)) (and (integerp x) (< x 0)))

;;; std/basic/inductions
(include-book "xdoc/top" :dir :system)
(defun dec-induct (n) (if (zp n) nil (dec-induct (- n 1))))
(defun cdr-induct (x) (if (atom x) nil (cdr-induct (cdr x))))
(defun cdr-dec-induct (x n) (if (or (atom x) (zp n)) nil (cdr-dec-induct (cdr x) (- n 1))))
(defun dec-dec-induct (n m) (if (or (zp n) (zp m)) nil (dec-dec-induct (- n 1) (- m 1))))
(defun cdr-cdr-induct (x y) (if (or (atom x) (atom y)) nil (cdr-cdr-induct (cdr x) (cdr y))))

;;; std/basic/pos-fix
(include-book "xdoc/top" :dir :system)
(defun pos-fix (x) (declare (xargs :guard t)) (if (posp x) x 1))

;;; std/basic/bytep std/basic/nibblep
(include-book "xdoc/top" :dir :system)
(defun bytep (x) (declare (xargs :guard t)) (unsigned-byte-p 8 x))
(defun nibblep (x) (declare (xargs :guard t)) (unsigned-byte-p 4 x))

;;; std/basic/two-nats-measure
(include-book "xdoc/top" :dir :system)
(defun two-nats-measure (a b) (declare (xargs :guard (and (natp a) (natp b)))) (make-ord 2 (+ 1 (nfix a)) (make-ord 1 (+ 1 (nfix b)) 0)))
(defun nat-list-measure (a)
  (declare (xargs :guard t :verify-guards nil))
  (if (atom a) 0 (make-ord (len a) (+ 1 (nfix (car a))) (nat-list-measure (cdr a)))))

;;; std/basic/top
(include-book "std/basic/arith-equivs" :dir :system)
(include-book "std/basic/bytep" :dir :system)
(include-book "std/basic/inductions" :dir :system)
(include-book "std/basic/pos-fix" :dir :system)
(include-book "std/basic/two-nats-measure" :dir :system)

;;; ordinals/ordinals ordinals/ordinals-without-arithmetic
(defun omega () (declare (xargs :guard t)) (make-ord 1 1 0))
(leave-out "ordinal arithmetic without --trust-acl2" o+ o- o* o^ ob+ ob* ob^ limitp limitpart natpart olen omega-term)

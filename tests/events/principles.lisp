; Encapsulation, choice, instantiation, redundancy and modes; only the forms marked as rejects must fail.
(in-package "ACL2")

(defun twice (x) (* 2 x))

(defun twice (x) (* 2 x))

; reject: a repeated definition has another guard
(defun twice (x) (declare (xargs :guard (natp x))) (* 2 x))

; reject: the name is a function's
(defthm twice (equal (car (cons x y)) x))

; reject: the name is built in
(defun len (x) (cons x x))

; reject: a measure for a function that does not recur
(defun flat (x) (declare (xargs :measure (len x))) x)

; reject: the call is made before the test
(defun eager (x) (let ((rest (eager (cdr x)))) (if (consp x) rest 0)))

(defun ackermann (m n)
  (declare (xargs :measure (make-ord 1 (+ 1 (nfix m)) (nfix n))))
  (cond ((zp m) (+ 1 n))
        ((zp n) (ackermann (- m 1) 1))
        (t (ackermann (- m 1) (ackermann m (- n 1))))))

; reject: the measure is no ordinal
(defun sink (n) (declare (xargs :measure (ifix n))) (if (integerp n) (sink (- n 1)) 0))

; reject: the relation is not known to be well founded
(defun sink (n)
  (declare (xargs :measure (ifix n) :well-founded-relation <))
  (if (integerp n) (sink (- n 1)) 0))

(defun spin (x) (declare (xargs :mode :program)) (and x (not (spin x))))

; reject: a theorem about a :program function
(thm (equal (spin x) (spin x)))

; reject: it does not terminate
(verify-termination spin)

(defun last-of (x) (declare (xargs :mode :program)) (if (consp (cdr x)) (last-of (cdr x)) (car x)))

(verify-termination last-of)

(thm (equal (last-of (list a b)) b))

; reject: an exported theorem mentions a local function
(encapsulate ()
  (local (defun secret (x) x))
  (defthm secret-is-same (equal (secret x) x)))

(defun secret (x) (list x))

; reject: the witness is not local
(encapsulate (((open-witness *) => *))
  (defun open-witness (x) x))

; reject: there is no witness
(encapsulate (((unwitnessed *) => *))
  (defthm trivial (equal (car (cons x x)) x) :rule-classes nil))

; reject: an axiom under a signature
(encapsulate (((some-truth) => *))
  (local (defun some-truth () t))
  (defaxiom falsehood (not (some-truth)) :rule-classes nil))

(encapsulate (((next *) => *))
  (local (defun next (x) (cdr x)))
  (defun walk (x) (if (consp x) (walk (next x)) 0)))

; reject: WALK has no induction, as NEXT need not shrink its argument
(thm (equal (walk x) 0))

; reject: the witness is gone
(thm (equal (next x) (cdr x)))

(thm (equal (walk 7) 0))

(encapsulate (((size *) => *))
  (local (defun size (x) (len x)))
  (defun measured (x) (size x))
  (defthm measured-is-natural (natp (measured x)) :rule-classes nil))

(defthm size-is-natural (natp (size x))
  :hints (("Goal" :use measured-is-natural))
  :rule-classes nil)

; reject: the constraint was stated through MEASURED, and binds SIZE all the same
(thm (natp (ifix x))
     :hints (("Goal" :use (:functional-instance size-is-natural (size ifix)))))

(encapsulate (((same *) => *))
  (local (defun same (x) x))
  (defthm same-is-same (equal (same y) y)))

(defthm same-of-one (equal (same 1) 1) :rule-classes nil)

; reject: the constraint's variable is not the lambda's
(thm (equal y 1)
     :hints (("Goal" :use (:functional-instance same-of-one (same (lambda (x) y))))))

(defchoose smaller x (y) (and (natp x) (< x y)))

(thm (natp (smaller 5)) :hints (("Goal" :use (:instance smaller (x 0) (y 5)))))

; reject: any witness may have been chosen
(thm (equal (smaller 5) 0) :hints (("Goal" :use (:instance smaller (x 0) (y 5)))))

; reject: there is no witness, so nothing is known
(thm (natp (smaller 0)) :hints (("Goal" :use (:instance smaller (y 0)))))

(defun-sk all-positive (l) (forall x (implies (member-equal x l) (posp x))))

(defun-sk has-zero (l) (exists x (and (member-equal x l) (equal x 0))))

(thm (implies (all-positive l) (not (has-zero l)))
     :hints (("Goal" :use (:instance all-positive-necc (x 0)) :in-theory (disable all-positive all-positive-necc))))

; reject: a list need not have a zero
(thm (has-zero l))

(defun same-length (x y) (equal (len x) (len y)))

(defequiv same-length)

(defcong same-length equal (len x) 1)

; reject: the relation is not symmetric
(defequiv subsetp-equal)

; reject: lists of one length can have different heads
(defcong same-length equal (car x) 1)

; reject: the corollary does not follow
(defthm twice-is-a-number (acl2-numberp (twice x))
  :rule-classes ((:type-prescription :corollary (integerp (twice x)))))

(defstub opaque (x) t)

(defthmd opaque-pair (equal (car (cons (opaque x) y)) (opaque x)))

(deftheory pairs '(opaque-pair (:definition twice)))

(in-theory (union-theories (current-theory :here) (theory 'pairs)))

; reject: there is no such rule
(in-theory (disable no-such-rule))

(defund hidden (x) (cons x 1))

; reject: the definition is disabled
(thm (equal (cdr (hidden x)) 1))

(thm (equal (cdr (hidden x)) 1) :hints (("Goal" :in-theory (enable hidden))))

; reject: the second event fails, and takes the first with it
(progn (defun fleeting (x) x) (defthm fleeting-is-nil (not (fleeting x))))

(defun fleeting (x) (list x))

(make-event `(defconst *ten* ,(loop$ for i from 1 to 4 sum i)))

(defconst *ten* 10)

(make-event (er-progn (defun scaffold (x) (* x x)) (let ((n (scaffold 3))) (value `(defconst *nine* ,n)))))

(defun scaffold (x) (list x *nine*))

(defthm reduce (equal (car (scaffold x)) x))

; reject: the constant has another value
(defconst *ten* 11)

(defpkg "MINE" '(defun car nil t))

(defun mine::len (x) (car x))

(thm (equal (intern-in-package-of-symbol "CAR" 'mine::len) 'car))

; reject: the package has other imports
(defpkg "MINE" nil)

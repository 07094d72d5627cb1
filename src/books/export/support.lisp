; The lemmas that stand for the kernel's own rules.

(defmacro scion-rule (name formula &rest hints) `(defthm ,name ,formula :rule-classes nil :hints (("Goal" ,@hints :no-op t))))
(scion-rule scion-affirm (implies (implies (not p) nil) p))
(scion-rule scion-deny (implies (implies p nil) (not p)))
(scion-rule scion-resolve (implies (implies p nil) (implies (implies (not p) nil) nil)))
(scion-rule scion-then (implies p (equal (if p x y) x)))
(scion-rule scion-else (implies (not p) (equal (if p x y) y)))
(scion-rule scion-squeeze (implies (not (< x 0)) (implies (not (< 0 x)) (equal (+ x 0) 0))) :cases ((acl2-numberp x)))
(scion-rule scion-tighten (implies (integerp x) (implies (< -1 x) (not (< x 0)))))
(scion-rule scion-square (implies (rationalp x) (not (< (* x x) 0))) :cases ((< 0 x) (< x 0)))
(scion-rule scion-positive (implies (rationalp c) (implies (< 0 c) (implies (< 0 x) (< 0 (* c x)))))
  :use scion-scaled :in-theory (theory 'ground-zero))
(scion-rule scion-not-negative (implies (rationalp c) (implies (not (< c 0)) (implies (not (< x 0)) (not (< (* c x) 0)))))
  :use scion-scaled :in-theory (theory 'ground-zero) :cases ((acl2-numberp x)))
(defthm scion-cancel (equal (equal (+ x (- y)) 0) (equal (fix x) (fix y))))

; The checker's induction is on the ordinals, which hold the lexicographic order.

(defun scion-ordinal (x) (if (consp x) (cons (cons (len x) (+ 1 (car x))) (if (consp (cdr x)) (scion-ordinal (cdr x)) 0)) x))
(defthm scion-positive-length (equal (equal (len x) 0) (atom x)))
(defthm scion-exponent (implies (consp x) (and (consp (scion-ordinal x)) (equal (caar (scion-ordinal x)) (len x)))))
(defthm scion-is-ordinal (implies (and (consp x) (nat-listp x)) (o-p (scion-ordinal x))))
(defthm scion-keeps-order
  (implies (and (nat-listp x) (nat-listp y) (equal (len x) (len y)) (d< x y)) (o< (scion-ordinal x) (scion-ordinal y)))
  :hints (("Goal" :induct (d< x y))))
(scion-rule scion-lexicographic
  (and (implies (lexp x) (o-p (scion-ordinal x)))
       (implies (and (lexp x) (lexp y) (l< x y)) (o< (scion-ordinal x) (scion-ordinal y))))
  :use scion-keeps-order :in-theory (disable scion-keeps-order)
  :expand ((scion-ordinal x) (scion-ordinal y)) :do-not-induct t)

; What ACL2 proves by itself, it proves in its initial theory or in a smaller one.

(defthm scion-pair
  (implies (syntaxp (quotep x)) (equal (pairlis$ x y) (and (consp x) (cons (cons (car x) (car y)) (pairlis$ (cdr x) (cdr y)))))))
(defthm scion-evaluate-each
  (implies (syntaxp (quotep x)) (equal (ev$-list x a) (and (consp x) (cons (ev$ (car x) a) (ev$-list (cdr x) a)))))
  :hints (("Goal" :expand ((ev$-list x a)) :in-theory (theory 'minimal-theory))))
(defthm scion-look-up
  (equal (assoc-equal k (cons x rest)) (if (equal k (car x)) x (assoc-equal k rest))))
(defun scion-runes (names world)
  (declare (xargs :mode :program))
  (and names (append (if (consp (car names)) (list (car names)) (strip-cdrs (getpropc (car names) 'runic-mapping-pairs nil world)))
                     (scion-runes (cdr names) world))))
(defun scion-congruences (runes)
  (declare (xargs :mode :program))
  (and runes (append (and (member-eq (caar runes) '(:congruence :equivalence)) (list (car runes))) (scion-congruences (cdr runes)))))
(defmacro scion-with (&rest names) `(union-theories (current-theory :here) (scion-runes ',names world)))
(defmacro scion-only (&rest names) `(union-theories (theory 'minimal-theory) (scion-runes ',names world)))
(defmacro scion-applying (&rest names)
  `(scion-only ,@names beta-reduction ev$-opener scion-evaluate-each apply$-primitive apply$-prim-meta-fn-correct apply$-apply$ apply$-ev$
               apply$-badge apply$-tamep apply$-tamep-functionp apply$-suitably-tamep-listp car-cons cdr-cons scion-pair scion-look-up
               (:e tamep) (:e tamep-functionp) (:e suitably-tamep-listp) (:e apply$-primp) (:e assoc-equal) (:e zp) (:e binary-+)))
(defmacro scion-congruent () '(union-theories (theory 'minimal-theory) (scion-congruences (universal-theory :here))))
(defmacro scion-proof (&rest proof) `'(:clause-processor (scion-replay clause ',proof state)))
(defmacro scion-lemma (name formula &rest hints) `(defthm ,name ,formula :rule-classes nil :hints ,hints))
(defmacro scion-either (name formula one other)
  `(make-event '(:or (with-output :off :all (scion-lemma ,name ,formula ,one)) (scion-lemma ,name ,formula ,other))))
(defmacro scion-support (&rest events)
  `(encapsulate ()
     (logic)
     (set-ignore-ok t)
     (set-irrelevant-formals-ok t)
     (set-verify-guards-eagerness 0)
     (set-rewrite-stack-limit 10000)
     (local (set-default-hints nil))
     (local (table theory-invariant-table nil nil :clear))
     (local (in-theory (union-theories (theory 'ground-zero) '(scion-cancel))))
     ,@events))

; Has ACL2 judge scion's source. Each verdict is a line: @@ kind yes-or-no name.

(in-package "ACL2")
(program)
(set-state-ok t)
(assign step-allowance 1000000)

(defun report (kind confirmed name state)
  (prog2$ (cw "~%@@ ~s0 ~s1 ~f2~%" kind (if confirmed "yes" "no") name)
          (value confirmed)))

; Whether ACL2 accepts the event, which then stays in the world.
(defun accepts (event state)
  (mv-let (failed result state)
    (ld `((with-output :off :all (with-prover-step-limit ,(@ step-allowance) ,event)))
        :ld-error-action :error :ld-verbose nil :ld-prompt nil :ld-pre-eval-print nil :ld-post-eval-print nil
        :ld-user-stobjs-modified-warning nil)
    (value (and (not failed) (eq result :eof)))))

; Whether ACL2 proves the formula with one of these lists of hints.
(defun proves-with (formula choices state)
  (if (endp choices)
      (value nil)
    (er-let* ((proved (accepts `(thm ,formula :hints ,(car choices)) state)))
      (if proved (value t) (proves-with formula (cdr choices) state)))))

; The same, but what hints.lisp has for NAME comes first, and no hints at all come last.
(defun proves (formula name choices state)
  (let ((special (cdr (assoc-eq name (table-alist 'confirmation-hints (w state))))))
    (proves-with formula `(,@(and special (list special)) ,@choices nil) state)))

; Calls (JUDGE form state) on each form of a file.
(defmacro define-walk (name judge)
  `(defun ,name (forms state)
     (if (endp forms)
         (value :invisible)
       (er-progn (,judge (car forms) state) (,name (cdr forms) state)))))

(defmacro judge-file (walk file)
  `(er-let* ((forms (read-file ,file state))) (,walk forms state)))

; Built-in functions: the same formals, an equivalent guard, the same values, and a measure that falls

(defun declared (forms)
  (and forms (append (cdar forms) (declared (cdr forms)))))

; The functions whose guards ACL2 has weakened since 8.5.
(defconst *weakened* '(tails))

(defun has-signature (name formals guard state)
  (if (and (function-symbolp name (w state)) (equal (formals name (w state)) formals))
      (proves `(,(if (member-eq name *weakened*) 'implies 'iff) ,(guard name nil (w state)) ,guard) name nil state)
    (value nil)))

(defun copy-name (name) (intern (concatenate 'string "COPY-OF-" (symbol-name name)) "ACL2"))

(mutual-recursion
 (defun copy-calls (names term)
   (cond ((or (variablep term) (fquotep term)) term)
         ((flambdap (car term))
          (cons (make-lambda (lambda-formals (car term)) (copy-calls names (lambda-body (car term))))
                (copy-calls-list names (cdr term))))
         (t (cons (if (member-eq (car term) names) (copy-name (car term)) (car term))
                  (copy-calls-list names (cdr term))))))
 (defun copy-calls-list (names terms)
   (and terms (cons (copy-calls names (car terms)) (copy-calls-list names (cdr terms))))))

; The definitions under new names, with nothing declared but how they terminate.
(defun copies (names forms state)
  (if (endp forms)
      (value nil)
    (let* ((form (car forms))
           (xargs (cdr (assoc-eq 'xargs (declared (butlast (cdddr form) 1)))))
           (hints (cdr (assoc-eq (copy-name (cadr form)) (table-alist 'confirmation-hints (w state))))))
      (er-let* ((body (translate (car (last form)) t t t 'copies (w state) state))
                (rest (copies names (cdr forms) state)))
        (value (cons `(defun ,(copy-name (cadr form)) ,(caddr form)
                        (declare (ignorable ,@(caddr form))
                                 (xargs :mode :logic :hints ,hints ,@(remove-keyword :guard xargs)))
                        ,(copy-calls names body))
                     rest))))))

(defun judge-termination (forms state)
  (let ((names (strip-cadrs forms)))
    (er-let* ((copies (copies names forms state)))
      (if (intersectp-eq (strip-cadrs copies) (all-fnnames (car (last (car copies)))))
          (er-let* ((admitted (accepts (if (cdr copies) `(mutual-recursion ,@copies) (car copies)) state)))
            (report "measure" admitted (car names) state))
        (value t)))))

(defun judge-defun (form state)
  (let* ((name (cadr form))
         (call (cons name (caddr form)))
         (declarations (declared (butlast (cdddr form) 1)))
         (guard `(and ,@(get-guards2 declarations '(guards types) nil (w state) nil nil))))
    (er-let* ((signed (has-signature name (caddr form) guard state))
              (same (if signed
                        (proves `(equal ,call ,(car (last form)))
                                name
                                `((("Goal" :expand (,call) :do-not-induct t)) (("Goal" :in-theory (enable ,name))))
                                state)
                      (value nil))))
      (report "function" same name state))))

(define-walk judge-defuns judge-defun)

(defun judge-builtin (form state)
  (let ((name (cadr form)) (world (w state)))
    (case (car form)
      ((defun defund) (er-progn (judge-defun form state) (judge-termination (list form) state)))
      (mutual-recursion (er-progn (judge-defuns (cdr form) state) (judge-termination (cdr form) state)))
      (defun-with-guard-check
        (let ((declare `(declare (xargs :guard ,(cadddr form)))))
          (judge-defuns `((defun ,name ,(caddr form) ,declare ,@(last form))
                          (defun ,(guard-check-fn name) ,(caddr form) ,declare t))
                        state)))
      ((defprimitive defunknown)
       (er-let* ((signed (has-signature name (caddr form) (cadddr form) state)))
         (report "function" signed name state)))
      (defun-sk
        (let ((matrix (caddr (car (last form)))) (call (cons name (caddr form))))
          (er-let* ((same (proves `(and (implies ,call ,matrix)
                                        (equal ,call (let ((,(caadr (car (last form))) (,(add-suffix name "-WITNESS") ,@(caddr form)))) ,matrix)))
                                  name nil state)))
            (report "function" same name state))))
      (defconst (er-let* ((same (proves `(equal ,name ,(caddr form)) name nil state)))
                  (report "constant" same name state)))
      (defrec (er-let* ((redundant (accepts form state))) (report "record" redundant name state)))
      (defwarrant (report "warrant" (get-warrantp name world) name state))
      (add-macro-alias (report "alias" (eq (deref-macro-name name (macro-aliases world)) (caddr form)) name state))
      ; The prelude has included ACL2's own books, and each of scion's is judged in its turn.
      (include-book (value nil))
      ; What a macro means is judged by the recorded translations.
      ((defmacro defabbrev) (report "macro" (getpropc name 'macro-body) name state))
      (otherwise (report "form" nil (car form) state)))))

(define-walk judge-builtins judge-builtin)

; Axioms

(defun judge-axiom (form state)
  (if (member-eq (car form) '(defaxiom defthm))
      (er-let* ((proved (proves (caddr form) (cadr form) `((("Goal" :use ,(cadr form)))) state)))
        (report "axiom" proved (cadr form) state))
    (value t)))

(define-walk judge-axioms judge-axiom)

; The kernel's types. An entry is (function argument-types result-type), and a type lists basic types by position.

(defconst *basic-types*
  '((equal x 0) (equal x 1) (and (integerp x) (< 1 x)) (and (integerp x) (< x 0))
    (and (rationalp x) (not (integerp x)) (< 0 x)) (and (rationalp x) (not (integerp x)) (< x 0))
    (complex-rationalp x) (equal x nil) (equal x t) (and (symbolp x) (not (booleanp x)))
    (and (consp x) (true-listp x)) (and (consp x) (not (true-listp x))) (stringp x) (characterp x) (bad-atom x)))

(defun has-type (term positions)
  (and positions `(or ,(subst term 'x (nth (car positions) *basic-types*)) ,(has-type term (cdr positions)))))

(defun have-types (terms types)
  (and types (cons (has-type (car terms) (car types)) (have-types (cdr terms) (cdr types)))))

(defun judge-type (entry state)
  (let* ((args (take (len (cadr entry)) '(a b c)))
         (claim `(implies (and ,@(have-types args (cadr entry))) ,(has-type (cons (car entry) args) (caddr entry)))))
    (er-let* ((proved (proves claim (car entry) '(nil (("Goal" :nonlinearp t :in-theory (enable bad-atom)))) state)))
      (report "type" proved entry state))))

(define-walk judge-types judge-type)

; The library. A lemma is tried without and with the earlier ones, and is kept for later ones in any case.

(defun try-lemma (form state)
  (let ((plain '(:in-theory (theory 'before-the-library))))
    (er-let* ((proved (prog2$ (cw "~%@> ~f0~%" (cadr form))
                              (proves-with (caddr form)
                                           `((("Goal" :in-theory (theory 'ground-zero)))
                                             (("Goal" ,@plain))
                                             ,(cadr (assoc-keyword :hints (cdddr form)))
                                             (("Goal" :nonlinearp t ,@plain)))
                                           state))))
      (report "lemma" proved (cadr form) state))))

(defun judge-lemma (form state)
  (let ((classes (assoc-keyword :rule-classes (cdddr form))))
    (er-progn (if (zp (@ lemmas-to-skip)) (try-lemma form state) (assign lemmas-to-skip (- (@ lemmas-to-skip) 1)))
              (er-let* ((kept (accepts `(skip-proofs (,@(take 3 form) ,@(and classes (take 2 classes)))) state)))
                (if kept (value t) (accepts `(skip-proofs (,@(take 3 form) :rule-classes nil)) state))))))

(mutual-recursion
 (defun judge-event (form state)
   (case (car form)
     ((defthm defthmd) (judge-lemma form state))
     (local (judge-event (cadr form) state))
     (encapsulate (judge-events (cddr form) state))
     ((in-package include-book) (value t))
     (otherwise (accepts `(skip-proofs ,form) state))))
 (defun judge-events (forms state)
   (if (endp forms) (value :invisible) (er-progn (judge-event (car forms) state) (judge-events (cdr forms) state)))))

; Recorded translations, each (form translation)

(defun judge-translation (pair state)
  (mv-let (failed term state)
    (translate (car pair) t nil t 'judge-translation (w state) state)
    (report "translation" (and (not failed) (equal term (cadr pair))) (car pair) state)))

(define-walk judge-translations judge-translation)

(defun record-translation (pair state)
  (er-let* ((term (translate (car pair) t nil t 'record-translation (w state) state)))
    (value (cw "~%@= ~f0~%@= ~f1~%" (car pair) term))))

(define-walk record-translations record-translation)

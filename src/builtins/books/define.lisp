; define, defines and the theorems about what their functions return.

;;; std/util/define
(include-book "std/util/support" :dir :system)
(include-book "tools/rulesets" :dir :system)
(include-book "tools/mv-nth" :dir :system)
(in-package "SCION")
(program)

; Extended formals: X, or (X guard "documentation" :type type). After &key or &optional, also (formal 'default).

(defun is-marker (formal) (member-eq formal '(&key &optional)))
(defun has-default (formal) (and (consp formal) (or (consp (car formal)) (and (consp (cadr formal)) (eq (caadr formal) 'quote)))))
(defun plain-formals (formals optional)
  (cond ((atom formals) nil)
        ((is-marker (car formals)) (plain-formals (cdr formals) t))
        (t (let ((formal (if (and optional (has-default (car formals))) (caar formals) (car formals))))
             (cons (if (consp formal) formal (list formal)) (plain-formals (cdr formals) optional))))))
(defun macro-formals (formals optional)
  (and (consp formals)
       (let ((formal (car formals)))
         (cons (cond ((atom formal) formal)
                     ((and optional (has-default formal)) (cons (car (heads-of formal)) (cdr formal)))
                     (t (car formal)))
               (macro-formals (cdr formals) (or optional (is-marker formal)))))))

; What a formal or a result is said to be, as a term.
(defun stated-type (spec)
  (let ((type (car (without-strings (unkeyed-parts (cdr spec))))))
    (cond ((member-eq type '(t nil)) nil) ((symbolp type) (list type (car spec))) (t type))))
(defun formal-guards (specs)
  (and (consp specs) (append (and (stated-type (car specs)) (list (stated-type (car specs)))) (formal-guards (cdr specs)))))
(defun formal-declarations (specs)
  (and (consp specs)
       (let ((keys (keyed-parts (cdar specs))))
         (append (and (assoc-keyword :type keys) `((type ,(keyed :type keys) ,(caar specs))))
                 (and (stated-type (car specs)) `((xargs :guard ,(stated-type (car specs)))))
                 (formal-declarations (cdr specs))))))

; Results

(defun result-specs (returns)
  (cond ((null returns) nil)
        ((and (consp returns) (eq (car returns) 'mv)) (plain-formals (cdr returns) nil))
        (t (plain-formals (list returns) nil))))
(defun ignorable-names (names) (and (consp names) (cons (glued (list "?" (car names)) (car names)) (ignorable-names (cdr names)))))

; A signature is (name function formals results guard formal-guard).
(defun about-results (signature keys formula)
  (let* ((names (ignorable-names (nth 3 signature)))
         (call (cons (nth 1 signature) (nth 2 signature)))
         (binding (and names `((,(if (cdr names) (cons 'mv names) (car names)) ,call))))
         (formula `(acl2::b* (,@(keyed :pre-bind keys) ,@binding) ,formula))
         (hypothesis (case (keyed :hyp keys) (:guard (nth 4 signature)) (:fguard (nth 5 signature)) (t (keyed :hyp keys)))))
    (if (member-eq hypothesis '(t nil)) formula `(implies ,hypothesis ,formula))))

(defun with-name (letters name)
  (cond ((atom letters) nil)
        ((equal (take 4 letters) '(#\< #\F #\N #\>)) (append (coerce (symbol-name name) 'list) (with-name (nthcdr 4 letters) name)))
        (t (cons (car letters) (with-name (cdr letters) name)))))
; The form with <fn>, <fn!>, <call> and <values> put in, the first also within names.
(defun filled-in (form signature)
  (cond ((consp form) (cons (filled-in (car form) signature) (filled-in (cdr form) signature)))
        ((not (and (symbolp form) (member #\< (coerce (symbol-name form) 'list)))) form)
        ((spelt form "<FN>") (nth 0 signature))
        ((spelt form "<FN!>") (nth 1 signature))
        ((spelt form "<CALL>") (cons (nth 1 signature) (nth 2 signature)))
        ((spelt form "<VALUES>") (nth 3 signature))
        (t (let ((text (coerce (with-name (coerce (symbol-name form) 'list) (nth 0 signature)) 'string)))
             (if (equal text (symbol-name form)) form (glued (list text) form))))))

(defun result-theorems (specs signature)
  (and (consp specs)
       (let* ((spec (car specs))
              (type (stated-type spec))
              (keys (filled-in (keyed-parts (cdr spec)) signature))
              (name (nth 0 signature))
              (kind (if (and (consp type) (symbolp (car type)) (equal (cdr type) (list (car spec)))) (car type) "RETURN-TYPE"))
              (which (and (cdr (nth 3 signature)) (list "." (car spec)))))
         (append (and type
                      `((defthm ,(or (keyed :name keys) (glued (list* kind "-OF-" name which) name))
                          ,(about-results signature keys type)
                          ,@(keyed-among '(:hints :rule-classes) keys))))
                 (result-theorems (cdr specs) signature)))))

; One definition

(defconst *xargs-options*
  '(:guard :guard-debug :guard-hints :guard-simplify :hints :loop$-recursion :measure :measure-debug :mode :non-executable
    :normalize :otf-flg :ruler-extenders :split-types :stobjs :type-prescription :well-founded-relation))
(defconst *define-options*
  (append '(:enabled :hooks :ignore-ok :inline :irrelevant-formals-ok :local-def :locally-enable :long :no-function :parents
            :prepwork :progn :ret-patbinder :returns :short :t-proof :verbosep :verify-guards)
          *xargs-options*))

(defun declared-guards (declarations)
  (cond ((atom declarations) nil)
        ((not (consp (car declarations))) (declared-guards (cdr declarations)))
        ((eq (caar declarations) 'declare) (append (declared-guards (cdar declarations)) (declared-guards (cdr declarations))))
        ((and (eq (caar declarations) 'xargs) (assoc-keyword :guard (cdar declarations)))
         (cons (keyed :guard (cdar declarations)) (declared-guards (cdr declarations))))
        (t (declared-guards (cdr declarations)))))

; The definition (name formals parts...) as (signature defun macros keys events).
(defun parsed-define (definition allowed)
  (let* ((name (car definition))
         (parts (before-slashes (cdr definition)))
         ; A keyword at the very end is the body.
         (dangling (< (len parts) (+ (len (keyed-parts parts)) (len (unkeyed-parts parts)))))
         (keys (checked-keys name allowed (keyed-parts (if dangling (butlast parts 1) parts))))
         (formals (car (unkeyed-parts parts)))
         (forms (append (cdr (unkeyed-parts parts)) (and dangling (last parts))))
         (declarations (butlast forms 1))
         (body (car (last forms)))
         (specs (plain-formals formals nil))
         (variables (strip-cars specs))
         (suffix (append (and (intersectp-eq '(&key &optional) formals) '("-FN"))
                         (case (keyed-or :inline keys :default) ((t) '("$INLINE")) ((nil) '("$NOTINLINE")) (t nil))))
         (function (glued (cons name suffix) name))
         (own-guards (formal-guards specs))
         (guards (append own-guards (declared-guards declarations) (declared-guards `((xargs ,@keys)))))
         (verify (keyed-or :verify-guards keys :default)))
    (list (list name function variables (strip-cars (result-specs (keyed :returns keys))) (conjoined guards) (conjoined own-guards))
          `(defun ,function ,variables
             (declare ,@(formal-declarations specs))
             ,@declarations
             (declare (xargs :guard t)
                      (xargs ,@(keyed-among *xargs-options* keys)
                             ,@(and (not (eq verify :default)) `(:verify-guards ,(eq verify t)))))
             ,(if (keyed :no-function keys)
                  body
                `(let ((acl2::__function__ ',name)) (declare (ignorable acl2::__function__)) ,body)))
          (and suffix
               `((defmacro ,name ,(macro-formals formals nil) (list ',function ,@variables))
                 (add-macro-alias ,name ,function)))
          keys
          (after-slashes (cdr definition)))))

(defun switches-for (keys)
  (append (and (keyed :ignore-ok keys) '((set-ignore-ok t)))
          (and (keyed :irrelevant-formals-ok keys) '((set-irrelevant-formals-ok t)))))
(defun signature-entries (signature)
  `((table signatures ',(car signature) ',signature) (table latest-signature 'name ',(car signature))))
; The events, unless the function is in :program mode.
(defun if-in-logic (function events)
  (and events `((make-event (if (in-logic ',function (w state)) '(progn ,@events) '(progn))))))

(defmacro acl2::define (&rest definition)
  (let* ((parsed (parsed-define definition *define-options*))
         (signature (nth 0 parsed))
         (function (nth 1 signature))
         (keys (nth 3 parsed)))
    `(,@(if (keyed :progn keys) '(progn) '(encapsulate ()))
      ,@(keyed :prepwork keys)
      ,@(nth 2 parsed)
      ,@(switches-for keys)
      ,(nth 1 parsed)
      ,@(signature-entries signature)
      ,@(if-in-logic function (result-theorems (result-specs (keyed :returns keys)) signature))
      ,@(and (eq (keyed :verify-guards keys) :after-returns) `((verify-guards ,function)))
      ,@(nth 4 parsed)
      ,@(and (not (keyed :enabled keys)) `((in-theory (disable ,function)))))))

; Later theorems about the results

(defun signature-named (name signatures latest)
  (let ((name (or name (cdr (assoc-eq 'name latest)))))
    (or (cdr (assoc-eq name signatures)) (er hard? 'acl2::defret "~x0 was not introduced by define" name))))
(defun with-signature (name maker)
  `(make-event (,@maker (signature-named ',name (table-alist 'signatures (w state)) (table-alist 'latest-signature (w state))))))

(defun defret-theorem (head name parts signature)
  (let ((keys (filled-in (keyed-parts parts) signature)))
    `(,head ,(filled-in name signature)
       ,(about-results signature keys (filled-in (car (unkeyed-parts parts)) signature))
       ,@(keyed-among '(:hints :instructions :otf-flg :rule-classes) keys))))
(defmacro acl2::defret (name &rest parts)
  (with-signature (keyed :fn (keyed-parts parts)) `(defret-theorem 'defthm ',name ',parts)))
(defmacro std::defretd (name &rest parts)
  (with-signature (keyed :fn (keyed-parts parts)) `(defret-theorem 'defthmd ',name ',parts)))

(defun more-results (specs signature) (cons 'progn (result-theorems specs signature)))
(defmacro acl2::more-returns (&rest specs)
  (let ((named (symbolp (car specs))))
    (with-signature (and named (car specs)) `(more-results ',(if named (cdr specs) specs)))))

; ACL2's own define leaves this in certified books.
(defmacro std::set-define-current-function (name) (declare (ignore name)) '(progn))

(leave-out "the binder ret" acl2::patbind-ret)

;;; std/util/defines
(include-book "std/util/define" :dir :system)
(include-book "tools/flag" :dir :system)
(in-package "SCION")
(program)

(defconst *defines-options*
  (append '(:bogus-ok :flag :flag-defthm-macro :flag-hints :flag-local :flag-var :returns-hints :returns-no-induct)
          *define-options*))

(defun parsed-defines (definitions)
  (cond ((atom definitions) nil)
        ((and (consp (car definitions)) (eq (caar definitions) 'acl2::define))
         (cons (parsed-define (cdar definitions) (cons :flag *define-options*)) (parsed-defines (cdr definitions))))
        (t (er hard? 'acl2::defines "~x0 is not a define" (car definitions)))))

; What each definition gives for one purpose, in one list.
(defun of-each-define (purpose all)
  (and (consp all)
       (let* ((parsed (car all))
              (signature (nth 0 parsed))
              (keys (nth 3 parsed))
              (flag (keyed-or :flag keys (car signature))))
         (append (case purpose
                   (:before (append (keyed :prepwork keys) (nth 2 parsed) (switches-for keys)))
                   (:defuns (list (nth 1 parsed)))
                   (:entries `(,@(signature-entries signature) (table flags ',(car signature) ',flag)))
                   (:flags (list (cons (nth 1 signature) flag)))
                   (:results (pairlis-x2 (result-theorems (result-specs (keyed :returns keys)) signature) flag))
                   (:events (and (nth 4 parsed) (append (signature-entries signature) (nth 4 parsed))))
                   (t (and (not (keyed :enabled keys)) (list (nth 1 signature)))))
                 (of-each-define purpose (cdr all))))))
(defun with-flags (pairs) (and (consp pairs) (cons `(,@(caar pairs) :flag ,(cdar pairs)) (with-flags (cdr pairs)))))

(defmacro acl2::defines (name &rest parts)
  (let* ((keys (checked-keys name *defines-options* (keyed-parts (before-slashes parts))))
         (all (parsed-defines (unkeyed-parts (before-slashes parts))))
         (defuns (of-each-define :defuns all))
         (function (cadar defuns))
         (verify (keyed-or :verify-guards keys :default))
         (shared `(declare (xargs ,@(keyed-among *xargs-options* keys)
                                  ,@(and (not (eq verify :default)) `(:verify-guards ,(eq verify t))))))
         (flag (keyed-or :flag keys (glued (list name "-FLAG") name)))
         (macro (or (keyed :flag-defthm-macro keys) (glued (list "DEFTHM-" flag) name)))
         (results (of-each-define :results all)))
    `(,@(if (keyed :progn keys) '(progn) '(encapsulate ()))
      ,@(keyed :prepwork keys)
      ,@(of-each-define :before all)
      ,@(switches-for keys)
      (mutual-recursion (,@(take 3 (car defuns)) ,shared ,@(cdddar defuns)) ,@(cdr defuns))
      ,@(of-each-define :entries all)
      (table latest-signature 'macro ',macro)
      ,@(if-in-logic
         function
         `(,@(and flag
                  `((acl2::make-flag ,flag ,function :flag-mapping ,(of-each-define :flags all) :defthm-macro-name ,macro
                                     :local ,(keyed-or :flag-local keys t) :flag-var ,(keyed :flag-var keys)
                                     :hints ,(keyed-or :flag-hints keys (keyed :hints keys)))))
           ,@(if (and flag results (not (keyed :returns-no-induct keys)))
                 `((,macro ,@(with-flags results) :hints ,(keyed :returns-hints keys)))
               (strip-cars results))))
      ,@(and (eq verify :after-returns) `((verify-guards ,function)))
      ,@(of-each-define :events all)
      ,@(after-slashes parts)
      (in-theory (disable ,@(of-each-define :disabled all))))))

(defun mutual-theorems (forms signatures flags)
  (and (consp forms)
       (let* ((form (car forms))
              (keys (keyed-parts (cddr form)))
              (signature (signature-named (keyed :fn keys) signatures nil)))
         (cons `(,@(defret-theorem (if (spelt (car form) "DEFRETD") 'defthmd 'defthm) (cadr form) (cddr form) signature)
                 :flag ,(cdr (assoc-eq (car signature) flags)) :skip ,(keyed :skip keys))
               (mutual-theorems (cdr forms) signatures flags)))))
(defmacro std::defret-mutual (&rest parts)
  (let ((forms (unkeyed-parts parts)))
    `(make-event (list* (cdr (assoc-eq 'macro (table-alist 'latest-signature (w state))))
                        :hints ',(keyed :hints (keyed-parts parts))
                        (mutual-theorems ',(if (symbolp (car forms)) (cdr forms) forms)
                                         (table-alist 'signatures (w state)) (table-alist 'flags (w state)))))))

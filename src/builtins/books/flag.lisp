; make-flag: induction on mutually recursive functions.
;
; The flag function has the value of the function that its flag names. Beside that it makes the clique's recursive calls,
; each under its own tests, and drops their values, so it suggests the induction and needs no proof of equivalence.

;;; tools/flag
(include-book "std/util/support" :dir :system)
(in-package "SCION")

(defund acl2::flag-is (x) (declare (xargs :guard t) (ignore x)) t)

(program)

; A member of a clique is (name formals measure calls), and a call is (tests function . arguments).
(defun clique-formals (members)
  (and (consp members)
       (append (cadar members) (set-difference-eq (clique-formals (cdr members)) (cadar members)))))
(defun flag-of (name mapping)
  (let ((entry (assoc-eq name mapping))) (cond ((not entry) name) ((consp (cdr entry)) (cadr entry)) (t (cdr entry)))))
(defun flags-of (members mapping)
  (and (consp members) (acons (caar members) (flag-of (caar members) mapping) (flags-of (cdr members) mapping))))
(defun arguments-for (formals given)
  (and (consp formals)
       (cons (if (assoc-eq (car formals) given) (cdr (assoc-eq (car formals) given)) (car formals))
             (arguments-for (cdr formals) given))))
(defun flagged-calls (calls name members flags formals)
  (and (consp calls)
       (let ((callee (cadar calls)))
         (cons `(and ,@(caar calls)
                     (,name ',(cdr (assoc-eq callee flags))
                            ,@(arguments-for formals (pairlis$ (cadr (assoc-eq callee members)) (cddar calls)))))
               (flagged-calls (cdr calls) name members flags formals)))))

; The last form serves for any other flag.
(defun by-flag (flag flags forms)
  (if (cdr forms) `(if (equal ,flag ',(cdar flags)) ,(car forms) ,(by-flag flag (cdr flags) (cdr forms))) (car forms)))
(defun clique-values (members) (and (consp members) (cons (cons (caar members) (cadar members)) (clique-values (cdr members)))))
(defun clique-measures (members) (and (consp members) (cons (caddar members) (clique-measures (cdr members)))))
(defun clique-calls (rest name members flags formals)
  (and (consp rest)
       (cons `(list ,@(flagged-calls (cadddr (car rest)) name members flags formals))
             (clique-calls (cdr rest) name members flags formals))))

(defun flag-events (name member keys clique)
  (let* ((members (or (cdr clique) (er hard? 'acl2::make-flag "~x0 is not a recursive function" member)))
         (flag (or (keyed :flag-var keys) (glued '("FLAG") name)))
         (flags (flags-of members (keyed :flag-mapping keys)))
         (formals (clique-formals members))
         (value (by-flag flag flags (clique-values members)))
         (events
          `((defun-nx ,name (,flag ,@formals)
              (declare (xargs :measure ,(by-flag flag flags (clique-measures members))
                              :well-founded-relation ,(car clique) :ruler-extenders :all :verify-guards nil
                              :hints ,(keyed :hints keys)))
              (car (cons ,value ,(by-flag flag flags (clique-calls members name members flags formals)))))
            (defthm ,(glued (list name "-EQUIVALENCES") name) (equal (,name ,flag ,@formals) ,value)
              :hints (("Goal" :expand ((,name ,flag ,@formals))
                              :in-theory (union-theories '(car-cons) (theory 'minimal-theory)))))
            (in-theory (disable (:definition ,name))))))
    `(progn ,@(if (keyed :local keys) (each-local events) events)
            (defmacro ,(or (keyed :defthm-macro-name keys) (glued (list "DEFTHM-" name) name)) (&rest parts)
              (flag-theorems parts ',flags ',flag '(,name ,flag ,@formals))))))

(defmacro acl2::make-flag (&rest parts)
  (let* ((names (unkeyed-parts parts))
         (member (car (last names)))
         (keys (checked-keys 'acl2::make-flag
                             '(:body :defthm-macro-name :expand-with-original-defs :flag-mapping :flag-var :formals-subst
                               :hints :last-body :local :ruler-extenders)
                             (keyed-parts parts))))
    `(make-event (flag-events ',(if (cdr names) (car names) (glued (list "FLAG-" member) member)) ',member ',keys
                              (clique-of ',member (w state))))))

; Theorems. Each part is (defthm name formula :flag flag ...) or (flag formula :name name ...), and is brought to the first form.

(defun flag-parts (parts whole)
  (and (consp parts)
       (let ((part (car parts)))
         (cons (if (member-eq (car part) '(defthm defthmd))
                   part
                 (let ((name (or (keyed :name (cddr part)) (glued (list whole "-" (car part)) (or whole (car part))))))
                   `(defthm ,name ,(cadr part) :flag ,(car part) ,@(cddr part))))
               (flag-parts (cdr parts) whole)))))
(defun flagged-formulas (flag theorems)
  (cond ((atom theorems) nil)
        ((eq (keyed :flag (cdddar theorems)) flag) (cons (caddar theorems) (flagged-formulas flag (cdr theorems))))
        (t (flagged-formulas flag (cdr theorems)))))
(defun formula-for-each (flags theorems)
  (and (consp flags) (cons (conjoined (flagged-formulas (cdar flags) theorems)) (formula-for-each (cdr flags) theorems))))
(defun hints-of-parts (theorems) (and (consp theorems) (append (keyed :hints (cdddar theorems)) (hints-of-parts (cdr theorems)))))
(defun flag-corollaries (theorems lemma flag flags)
  (and (consp theorems)
       (let ((keys (cdddar theorems)) (rest (flag-corollaries (cdr theorems) lemma flag flags)))
         (cond ((not (rassoc-eq (keyed :flag keys) flags))
                (er hard? (cadar theorems) "its :flag must be one of ~x0" (strip-cdrs flags)))
               ((keyed :skip keys) rest)
               (t (cons `(,@(take 3 (car theorems)) ,@(keyed-among '(:rule-classes) keys)
                          :hints (("Goal" :use (:instance ,lemma (,flag ',(keyed :flag keys)))
                                          :in-theory (theory 'minimal-theory))))
                        rest))))))

(defun flag-theorems (parts flags flag call)
  (let* ((keys (keyed-parts parts))
         (parts (unkeyed-parts parts))
         (whole (and (symbolp (car parts)) (car parts)))
         (theorems (flag-parts (if (symbolp (car parts)) (cdr parts) parts) whole))
         (lemma (glued (list "FLAG-LEMMA-FOR-" (or whole (cadar theorems))) (or whole (cadar theorems))))
         (induction (and (not (keyed :no-induction-hint keys)) `(:induct ,call))))
    `(encapsulate ()
       (local (defthm ,lemma ,(by-flag flag flags (formula-for-each flags theorems))
                :rule-classes nil
                :hints ,(append (with-goal-settings induction (keyed :hints keys)) (hints-of-parts theorems))))
       ,@(flag-corollaries theorems lemma flag flags))))

; What ACL2's own make-flag has left in certified books calls these.
(defmacro flag::id (form) form)
(defun flag::flag-defthm-fn (parts macro flags flag call) (declare (ignore macro)) (flag-theorems parts flags flag call))

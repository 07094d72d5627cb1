; Documentation. scion builds no manual, so these macros keep only the events of a section.

;;; scion/macro-support
(in-package "SCION")
(program)

; A symbol that is spelt by the atoms, in the package of LIKE.
(defun glued (atoms like)
  (intern-in-package-of-symbol (coerce (packn1 atoms) 'string)
                               (if (equal (symbol-package-name like) "COMMON-LISP") 'acl2::rewrite like)))
(defun spelt (x name) (and (symbolp x) (equal (symbol-name x) name)))

; Keywords may stand anywhere among the parts of these macros.
(defun keyed-parts (parts)
  (cond ((atom parts) nil)
        ((keywordp (car parts)) (list* (car parts) (cadr parts) (keyed-parts (cddr parts))))
        (t (keyed-parts (cdr parts)))))
(defun unkeyed-parts (parts)
  (cond ((atom parts) nil)
        ((keywordp (car parts)) (unkeyed-parts (cddr parts)))
        (t (cons (car parts) (unkeyed-parts (cdr parts))))))
(defun keyed (key keys) (cadr (assoc-keyword key keys)))
(defun keyed-or (key keys default) (if (assoc-keyword key keys) (keyed key keys) default))
(defun keyed-among (wanted keys)
  (cond ((atom keys) nil)
        ((member-eq (car keys) wanted) (list* (car keys) (cadr keys) (keyed-among wanted (cddr keys))))
        (t (keyed-among wanted (cddr keys)))))
(defun checked-keys (macro allowed keys)
  (cond ((atom keys) nil)
        ((member-eq (car keys) allowed) (list* (car keys) (cadr keys) (checked-keys macro allowed (cddr keys))))
        (t (er hard? macro "~x0 is not one of its options, which are ~x1" (car keys) allowed))))
(defun without-strings (parts)
  (cond ((atom parts) nil)
        ((stringp (car parts)) (without-strings (cdr parts)))
        (t (cons (car parts) (without-strings (cdr parts))))))

; What stands before /// and after it.
(defun before-slashes (parts) (and (consp parts) (not (eq (car parts) '///)) (cons (car parts) (before-slashes (cdr parts)))))
(defun after-slashes (parts) (cdr (member-eq '/// parts)))

(defun each-local (events) (and (consp events) (cons `(local ,(car events)) (each-local (cdr events)))))
(defun conjoined (terms) (if (cdr terms) `(and ,@terms) (if terms (car terms) t)))

; The hints, with these settings added to those for "Goal". A setting that is there already wins.
(defun missing-settings (settings given)
  (cond ((atom settings) nil)
        ((assoc-keyword (car settings) given) (missing-settings (cddr settings) given))
        (t (list* (car settings) (cadr settings) (missing-settings (cddr settings) given)))))
(defun with-goal-settings (settings hints)
  (cond ((null settings) hints)
        ((atom hints) (list (cons "Goal" settings)))
        ((and (consp (car hints)) (stringp (caar hints)) (string-equal (caar hints) "Goal"))
         (cons (append (car hints) (missing-settings settings (cdar hints))) (cdr hints)))
        (t (cons (car hints) (with-goal-settings settings (cdr hints))))))

;;; xdoc/base
(include-book "std/portcullis" :dir :system)
(defmacro defxdoc (&rest text) (declare (ignore text)) '(progn))
(defmacro defxdoc-raw (&rest text) (declare (ignore text)) '(progn))
(defmacro set-default-parents (&rest topics) (declare (ignore topics)) '(progn))

;;; xdoc/top
(include-book "xdoc/base" :dir :system)
(include-book "scion/macro-support" :dir :system)
(program)
(defmacro defsection-progn (name &rest parts)
  (declare (ignore name))
  `(progn ,@(scion::without-strings (scion::unkeyed-parts parts))))
(defmacro defsection (name &rest parts)
  (declare (ignore name))
  `(encapsulate () ,@(scion::without-strings (scion::unkeyed-parts parts))))
(defmacro defpointer (&rest topics) (declare (ignore topics)) '(progn))
(defmacro xdoc-extend (&rest text) (declare (ignore text)) '(progn))
(defmacro xdoc::xdoc-prepend (&rest text) (declare (ignore text)) '(progn))
(defmacro xdoc::order-subtopics (&rest topics) (declare (ignore topics)) '(progn))
(defmacro xdoc::add-resource-directory (&rest names) (declare (ignore names)) '(progn))

; The macros of other books call these.
(defun xdoc::extract-keyword-from-args (key parts)
  (let ((rest (assoc-keyword key (scion::keyed-parts parts)))) (and rest (cons key (cadr rest)))))
(defun xdoc::throw-away-keyword-parts (parts) (scion::unkeyed-parts parts))
(defmacro xdoc::mksym (&rest symbols)
  `(intern-in-package-of-symbol (coerce (packn1 (list ,@symbols)) 'string) xdoc::mksym-package-symbol))

;;; xdoc/defxdoc-plus
(include-book "xdoc/top" :dir :system)
(defmacro defxdoc+ (&rest text) (declare (ignore text)) '(progn))

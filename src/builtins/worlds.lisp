; Names, and terms that are well formed in a world. A world is a list of (symbol property . value), newest first.

(defconst *common-lisp-specials-and-constants*
  '(* ** *** *break-on-signals* *compile-file-pathname* *compile-file-truename* *compile-print* *compile-verbose*
    *debug-io* *debugger-hook* *default-pathname-defaults* *error-output* *features* *gensym-counter* *load-pathname*
    *load-print* *load-truename* *load-verbose* *macroexpand-hook* *modules* *package* *print-array* *print-base*
    *print-case* *print-circle* *print-escape* *print-gensym* *print-length* *print-level* *print-lines*
    *print-miser-width* *print-pprint-dispatch* *print-pretty* *print-radix* *print-readably* *print-right-margin*
    *query-io* *random-state* *read-base* *read-default-float-format* *read-eval* *read-suppress* *readtable*
    *standard-input* *standard-output* *terminal-io* *trace-output* + ++ +++ - / // /// array-dimension-limit
    array-rank-limit array-total-size-limit boole-1 boole-2 boole-and boole-andc1 boole-andc2 boole-c1 boole-c2 boole-clr
    boole-eqv boole-ior boole-nand boole-nor boole-orc1 boole-orc2 boole-set boole-xor call-arguments-limit
    char-code-limit double-float-epsilon double-float-negative-epsilon internal-time-units-per-second
    lambda-list-keywords lambda-parameters-limit least-negative-double-float least-negative-long-float
    least-negative-normalized-double-float least-negative-normalized-long-float least-negative-normalized-short-float
    least-negative-normalized-single-float least-negative-short-float least-negative-single-float
    least-positive-double-float least-positive-long-float least-positive-normalized-double-float
    least-positive-normalized-long-float least-positive-normalized-short-float least-positive-normalized-single-float
    least-positive-short-float least-positive-single-float long-float-epsilon long-float-negative-epsilon
    most-negative-double-float most-negative-fixnum most-negative-long-float most-negative-short-float
    most-negative-single-float most-positive-double-float most-positive-fixnum most-positive-long-float
    most-positive-short-float most-positive-single-float multiple-values-limit nil pi short-float-epsilon
    short-float-negative-epsilon single-float-epsilon single-float-negative-epsilon t replace fill character = break prin1))

(defund legal-variable-or-constant-namep (name)
  (cond ((not (symbolp name)) nil)
        ((booleanp name) 'constant)
        ((keywordp name) nil)
        (t (let ((letters (coerce (symbol-name name) 'list))
                 (standard (equal (symbol-package-name name) "COMMON-LISP")))
             (cond ((and (equal (car letters) #\*) (equal (nth (- (len letters) 1) letters) #\*))
                    (and (not standard) 'constant))
                   ((equal (car letters) #\&) nil)
                   ((not standard) 'variable)
                   ((member-equal name *common-lisp-specials-and-constants*) nil)
                   (t (and (member-equal name *common-lisp-symbols-from-main-lisp-package*) 'variable)))))))
(defun legal-variablep (name) (equal (legal-variable-or-constant-namep name) 'variable))
(defun legal-constantp (name) (equal (legal-variable-or-constant-namep name) 'constant))
(defun arglistp1 (lst) (if (consp lst) (and (legal-variablep (car lst)) (arglistp1 (cdr lst))) (equal lst nil)))
(defun arglistp (lst) (and (arglistp1 lst) (no-duplicatesp-equal lst)))
(defun lambda-keywordp (x) (and (symbolp x) (equal (string<= "&" (symbol-name x)) 1)))

(defun fix-pkg (pkg)
  (declare (xargs :guard (and (or (null pkg) (stringp pkg)) (not (equal pkg "")))))
  (if (or (null pkg) (equal pkg "COMMON-LISP")) "ACL2" pkg))
(defun add-suffix-to-fn (sym suffix)
  (declare (xargs :guard (and (symbolp sym) (stringp suffix))))
  (intern-in-package-of-symbol (string-append (symbol-name sym) suffix)
                               (if (equal (symbol-package-name sym) "COMMON-LISP") 'rewrite sym)))

; Properties

(defun plist-worldp (alist)
  (if (consp alist)
      (and (consp (car alist)) (consp (cdar alist)) (symbolp (caar alist)) (symbolp (cadar alist)) (plist-worldp (cdr alist)))
    (equal alist nil)))
(defun plist-worldp-with-formals (alist)
  (if (consp alist)
      (and (consp (car alist)) (consp (cdar alist)) (symbolp (caar alist)) (symbolp (cadar alist))
           (implies (equal (cadar alist) 'formals)
                    (or (true-listp (cddar alist)) (equal (cddar alist) :acl2-property-unbound)))
           (plist-worldp-with-formals (cdr alist)))
    (equal alist nil)))
(defun fgetprop (symb key default world-alist)
  (declare (xargs :guard (and (symbolp symb) (symbolp key) (plist-worldp world-alist))))
  (cond ((atom world-alist) default)
        ((not (and (equal (caar world-alist) symb) (equal (cadar world-alist) key)))
         (fgetprop symb key default (cdr world-alist)))
        ((equal (cddar world-alist) :acl2-property-unbound) default)
        (t (cddar world-alist))))
(defun sgetprop (symb key default world-name world-alist)
  (declare (xargs :guard (and (symbolp symb) (symbolp key) (symbolp world-name) (plist-worldp world-alist))))
  (fgetprop symb key default world-alist))
(defmacro getprop (symb key default world-name world-alist)
  (if (equal world-name ''current-acl2-world)
      `(fgetprop ,symb ,key ,default ,world-alist)
    `(sgetprop ,symb ,key ,default ,world-name ,world-alist)))
(defmacro getpropc (symb key &optional default (world-alist '(w state))) `(fgetprop ,symb ,key ,default ,world-alist))

(defun table-alist (name wrld)
  (declare (xargs :guard (and (symbolp name) (plist-worldp wrld))))
  (fgetprop name 'table-alist nil wrld))
(defun function-symbolp (sym wrld)
  (declare (xargs :guard (and (symbolp sym) (plist-worldp wrld))))
  (not (equal (fgetprop sym 'formals t wrld) t)))
(defun logicp (fn wrld)
  (declare (xargs :guard (and (plist-worldp wrld) (symbolp fn))))
  (or (equal fn 'cons) (not (equal (fgetprop fn 'symbol-class nil wrld) :program))))
(defund arity (fn w)
  (declare (xargs :guard (and (or (and (consp fn) (consp (cdr fn)) (true-listp (cadr fn))) (symbolp fn))
                              (plist-worldp-with-formals w))))
  (cond ((consp fn) (length (cadr fn)))
        ((function-symbolp fn w) (length (fgetprop fn 'formals t w)))
        (t nil)))
(defun arities-okp (user-table w)
  (declare (xargs :guard (and (symbol-alistp user-table) (plist-worldp-with-formals w))))
  (or (atom user-table)
      (and (equal (arity (caar user-table) w) (cdar user-table))
           (logicp (caar user-table) w)
           (arities-okp (cdr user-table) w))))

; Terms

(mutual-recursion
 (defun termp (x w)
   (declare (xargs :guard (plist-worldp-with-formals w)))
   (cond ((atom x) (legal-variablep x))
         ((equal (car x) 'quote) (and (consp (cdr x)) (equal (cddr x) nil)))
         ((not (term-listp (cdr x) w)) nil)
         ((symbolp (car x)) (equal (arity (car x) w) (len (cdr x))))
         (t (and (true-listp (car x)) (equal (len (car x)) 3) (equal (caar x) 'lambda)
                 (arglistp (cadar x))
                 (equal (len (cadar x)) (len (cdr x)))
                 (termp (caddar x) w)
                 (null (set-difference-equal (all-vars (caddar x)) (cadar x)))))))
 (defun term-listp (x w)
   (declare (xargs :guard (plist-worldp-with-formals w)))
   (if (consp x) (and (termp (car x) w) (term-listp (cdr x) w)) (equal x nil))))
(mutual-recursion
 (defun logic-fnsp (term wrld)
   (declare (xargs :guard (and (plist-worldp wrld) (pseudo-termp term))))
   (or (atom term)
       (equal (car term) 'quote)
       (and (if (consp (car term)) (logic-fnsp (caddar term) wrld) (logicp (car term) wrld))
            (logic-fns-listp (cdr term) wrld))))
 (defun logic-fns-listp (lst wrld)
   (declare (xargs :guard (and (plist-worldp wrld) (pseudo-term-listp lst))))
   (or (atom lst) (and (logic-fnsp (car lst) wrld) (logic-fns-listp (cdr lst) wrld)))))
(defun logic-termp (x wrld)
  (declare (xargs :guard (plist-worldp-with-formals wrld)))
  (and (termp x wrld) (logic-fnsp x wrld)))
(defun logic-term-listp (x w)
  (declare (xargs :guard (plist-worldp-with-formals w)))
  (and (term-listp x w) (logic-fns-listp x w)))

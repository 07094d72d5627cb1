; Forty small programs with what they should do, written by a model. docs/performance.md says how many are proved.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)

; Numbers

(defthm odd-numbers-make-a-square
  (implies (natp n)
           (equal (loop$ with k = 0 with odd = 1 with total = 0 do :measure (nfix (- n k))
                         (if (< k n) (progn (setq total (+ total odd)) (setq odd (+ odd 2)) (setq k (+ k 1))) (return total)))
                  (* n n)))
  :rule-classes nil)

(defthm repeated-addition-multiplies
  (implies (and (natp a) (integerp b))
           (equal (loop$ with left = a with p = 0 do :measure (nfix left)
                         (if (zp left) (return p) (progn (setq p (+ p b)) (setq left (- left 1)))))
                  (* a b)))
  :rule-classes nil)

(defthm peasant-multiplication
  (implies (and (natp a) (natp b))
           (equal (loop$ with x = a with y = b with p = 0 do :measure (nfix y)
                         (cond ((zp y) (return p))
                               ((evenp y) (progn (setq x (* 2 x)) (setq y (/ y 2))))
                               (t (progn (setq p (+ p x)) (setq y (- y 1))))))
                  (* a b)))
  :rule-classes nil)

(defun ceiling-quotient (n d)
  (loop$ with covered = 0 with q = 0 do :measure (nfix (- n covered))
         (if (and (posp d) (< covered n)) (progn (setq covered (+ covered d)) (setq q (+ q 1))) (return q))))
(defthm ceiling-quotient-covers
  (implies (and (natp n) (posp d)) (<= n (* d (ceiling-quotient n d))))
  :rule-classes nil)
(defthm ceiling-quotient-wastes-little
  (implies (and (natp n) (posp d)) (< (* d (ceiling-quotient n d)) (+ n d)))
  :rule-classes nil)

(defthm remainder-by-subtraction-is-small
  (implies (and (natp n) (posp d))
           (< (loop$ with r = n do :measure (nfix r) (if (and (posp d) (<= d r)) (setq r (- r d)) (return r))) d))
  :rule-classes nil)

(defthm doubling-gives-a-power
  (implies (natp n)
           (equal (loop$ with i = 0 with p = 1 do :measure (nfix (- n i))
                         (if (< i n) (progn (setq p (+ p p)) (setq i (+ i 1))) (return p)))
                  (expt 2 n)))
  :rule-classes nil)

(defthm towers-take-one-less-than-a-power
  (implies (natp n)
           (equal (loop$ with discs = n with moves = 0 do :measure (nfix discs)
                         (if (zp discs) (return moves) (progn (setq moves (+ 1 (* 2 moves))) (setq discs (- discs 1)))))
                  (- (expt 2 n) 1)))
  :rule-classes nil)

(defthm tetrahedral-numbers
  (implies (natp n)
           (equal (* 6 (loop$ with i = 0 with layer = 0 with pile = 0 do :measure (nfix (- n i))
                              (if (< i n)
                                  (progn (setq i (+ i 1)) (setq layer (+ layer i)) (setq pile (+ pile layer)))
                                (return pile))))
                  (* n (+ n 1) (+ n 2))))
  :rule-classes nil)

(defthm two-pointers-meet-in-the-middle
  (implies (natp n)
           (equal (loop$ with low = 0 with high = (* 2 n) do :measure (nfix (- high low))
                         (if (< low high) (progn (setq low (+ low 1)) (setq high (- high 1))) (return low)))
                  n))
  :rule-classes nil)

(defthm a-saturating-counter-stays-in-range
  (implies (posp top)
           (let ((end (loop$ with rest = signals with c = 0 do
                             (cond ((endp rest) (return c))
                                   ((car rest) (progn (setq c (min top (+ c 1))) (setq rest (cdr rest))))
                                   (t (progn (setq c (max 0 (- c 1))) (setq rest (cdr rest))))))))
             (and (<= 0 end) (<= end top))))
  :rule-classes nil)

(defthm a-toggle-tells-parity
  (implies (natp n)
           (equal (loop$ with k = n with flag = t do :measure (nfix k)
                         (if (zp k) (return flag) (progn (setq flag (not flag)) (setq k (- k 1)))))
                  (evenp n)))
  :rule-classes nil)

(defun clock (ticks)
  (loop$ with left = ticks with minutes = 0 with seconds = 0 do :measure (nfix left)
         (cond ((zp left) (return (+ (* 7 minutes) seconds)))
               ((equal seconds 6) (progn (setq seconds 0) (setq minutes (+ minutes 1)) (setq left (- left 1))))
               (t (progn (setq seconds (+ seconds 1)) (setq left (- left 1)))))))
(defthm a-carry-loses-no-tick (implies (natp n) (equal (clock n) n)) :rule-classes nil)

(defun factorial (n) (if (zp n) 1 (* n (factorial (- n 1)))))
(defthm rising-product-is-factorial
  (implies (natp n)
           (equal (loop$ with i = 0 with p = 1 do :measure (nfix (- n i))
                         (if (< i n) (progn (setq i (+ i 1)) (setq p (* p i))) (return p)))
                  (factorial n)))
  :rule-classes nil)

(defun rabbits (n) (cond ((zp n) 0) ((equal n 1) 1) (t (+ (rabbits (- n 1)) (rabbits (- n 2))))))
(defthm two-registers-count-rabbits
  (implies (natp n)
           (equal (loop$ with i = 0 with a = 0 with b = 1 do :measure (nfix (- n i))
                         (if (< i n) (progn (setq b (+ a b)) (setq a (- b a)) (setq i (+ i 1))) (return a)))
                  (rabbits n)))
  :rule-classes nil)

; Lists

(defthm dealing-loses-no-card
  (equal (loop$ with deck = cards with mine = nil with yours = nil with turn = t do :measure (len deck)
                (cond ((endp deck) (return (+ (len mine) (len yours))))
                      (turn (progn (setq mine (cons (car deck) mine)) (setq turn nil) (setq deck (cdr deck))))
                      (t (progn (setq yours (cons (car deck) yours)) (setq turn t) (setq deck (cdr deck))))))
         (len cards))
  :rule-classes nil)

(defun least (xs)
  (loop$ with rest = (cdr xs) with best = (car xs) do
         (if (endp rest) (return best) (progn (setq best (min best (car rest))) (setq rest (cdr rest))))))
(defthm the-least-is-a-member (implies (consp xs) (member-equal (least xs) xs)) :rule-classes nil)
(defthm the-least-is-a-lower-bound
  (implies (and (integer-listp xs) (member-equal e xs)) (<= (least xs) e))
  :rule-classes nil)

(defthm gains-less-losses-is-the-sum
  (implies (integer-listp xs)
           (equal (loop$ with rest = xs with gains = 0 with losses = 0 do
                         (cond ((endp rest) (return (- gains losses)))
                               ((< (car rest) 0) (progn (setq losses (- losses (car rest))) (setq rest (cdr rest))))
                               (t (progn (setq gains (+ gains (car rest))) (setq rest (cdr rest))))))
                  (loop$ for x in xs sum x)))
  :rule-classes nil)

(defthm the-longest-run-fits-in-the-list
  (<= (loop$ with rest = xs with run = 0 with best = 0 do
             (if (endp rest) (return best)
               (progn (setq run (if (car rest) (+ run 1) 0)) (setq best (max best run)) (setq rest (cdr rest)))))
      (len xs))
  :rule-classes nil)

(defun place-of (e xs)
  (loop$ with rest = xs with at = 0 do
         (cond ((endp rest) (return nil))
               ((equal (car rest) e) (return at))
               (t (progn (setq rest (cdr rest)) (setq at (+ at 1)))))))
(defthm the-place-holds-the-element
  (implies (member-equal e xs) (equal (nth (place-of e xs) xs) e))
  :rule-classes nil)
(defthm only-members-have-places (iff (place-of e xs) (member-equal e xs)) :rule-classes nil)

(defthm filtering-backwards-then-reversing
  (equal (loop$ with rest = xs with kept = nil do
                (cond ((endp rest) (return (revappend kept nil)))
                      ((symbolp (car rest)) (progn (setq kept (cons (car rest) kept)) (setq rest (cdr rest))))
                      (t (setq rest (cdr rest)))))
         (loop$ for x in xs when (symbolp x) collect x))
  :rule-classes nil)

(defthm differences-telescope
  (implies (and (integer-listp xs) (consp xs))
           (equal (loop$ with rest = (cdr xs) with before = (car xs) with total = 0 do
                         (if (endp rest) (return total)
                           (progn (setq total (+ total (- (car rest) before)))
                                  (setq before (car rest))
                                  (setq rest (cdr rest)))))
                  (- (car (last xs)) (car xs))))
  :rule-classes nil)

(defthm a-hare-and-a-tortoise-find-the-middle
  (equal (loop$ with hare = xs with steps = 0 do
                (if (consp (cdr hare)) (progn (setq hare (cddr hare)) (setq steps (+ steps 1))) (return steps)))
         (floor (len xs) 2))
  :rule-classes nil)

(defun horner (digits x total) (if (endp digits) total (horner (cdr digits) x (+ (* x total) (car digits)))))
(defthm a-polynomial-at-one-is-the-sum-of-its-coefficients
  (implies (integer-listp cs) (equal (horner cs 1 0) (loop$ for c in cs sum c)))
  :rule-classes nil)

; Arrays

(defun scaled (arr by)
  (loop$ with a = arr with i = 0 do :measure (nfix (- (len arr) i))
         (if (< i (len arr)) (progn (setq a (update-nth i (* by (nth i a)) a)) (setq i (+ i 1))) (return a))))
(defthm scaling-keeps-the-length (equal (len (scaled arr by)) (len arr)) :rule-classes nil)
(defthm scaling-scales-each-cell
  (implies (and (natp k) (< k (len arr))) (equal (nth k (scaled arr by)) (* by (nth k arr))))
  :rule-classes nil)

(defun numbered (arr)
  (loop$ with a = arr with i = (len arr) do :measure (nfix i)
         (if (zp i) (return a) (progn (setq i (- i 1)) (setq a (update-nth i i a))))))
(defthm numbering-from-the-end
  (let ((out (numbered arr))) (loop$ for k from 0 to (- (len arr) 1) always (equal (nth k out) k)))
  :rule-classes nil)

(defun shifted (arr)
  (loop$ with a = arr with i = 1 do :measure (nfix (- (len arr) i))
         (if (< i (len arr)) (progn (setq a (update-nth (- i 1) (nth i a) a)) (setq i (+ i 1))) (return a))))
(defthm shifting-moves-each-cell-down
  (implies (and (natp k) (< (+ k 1) (len arr))) (equal (nth k (shifted arr)) (nth (+ k 1) arr)))
  :rule-classes nil)

(defun peak (a)
  (loop$ with i = 1 with best = 0 do :measure (nfix (- (len a) i))
         (cond ((<= (len a) i) (return best))
               ((< (nth best a) (nth i a)) (progn (setq best i) (setq i (+ i 1))))
               (t (setq i (+ i 1))))))
(defthm no-cell-is-above-the-peak
  (implies (and (integer-listp a) (natp k) (< k (len a))) (<= (nth k a) (nth (peak a) a)))
  :rule-classes nil)

(defthm summing-by-index
  (equal (loop$ with i = 0 with s = 0 do :measure (nfix (- (len a) i))
                (if (< i (len a)) (progn (setq s (+ s (nth i a))) (setq i (+ i 1))) (return s)))
         (loop$ for x in a sum x))
  :rule-classes nil)

; Sorting

(defun bubbled (xs)
  (loop$ with rest = (cdr xs) with held = (car xs) with out = nil do
         (cond ((endp rest) (return (cons held out)))
               ((< (car rest) held) (progn (setq out (cons (car rest) out)) (setq rest (cdr rest))))
               (t (progn (setq out (cons held out)) (setq held (car rest)) (setq rest (cdr rest)))))))
(defthm a-bubbling-pass-keeps-the-members
  (implies (consp xs) (iff (member-equal e (bubbled xs)) (member-equal e xs)))
  :rule-classes nil)
(defthm a-bubbling-pass-brings-up-the-greatest
  (implies (and (integer-listp xs) (member-equal e xs)) (<= e (car (bubbled xs))))
  :rule-classes nil)

; Sums and matrices

(defthm a-triangle-of-ones
  (implies (and (warrant sum$) (natp n))
           (equal (* 2 (loop$ for i from 1 to n sum (loop$ for j from 1 to i sum 1))) (* n (+ n 1))))
  :rule-classes nil)

(defthm a-table-of-products-sums-to-a-product
  (implies (and (warrant sum$+) (integer-listp xs) (integer-listp ys))
           (equal (loop$ for x in xs sum (loop$ for y in ys sum (* x y)))
                  (* (loop$ for x in xs sum x) (loop$ for y in ys sum y))))
  :rule-classes nil)

(defun times-table (n) (loop$ for i from 0 to (- n 1) collect (loop$ for j from 0 to (- n 1) collect (* i j))))
(defthm the-times-table-is-symmetric
  (implies (and (warrant collect$+) (natp n) (natp i) (natp j) (< i n) (< j n))
           (equal (nth i (nth j (times-table n))) (nth j (nth i (times-table n)))))
  :rule-classes nil)

; Machines

(defthm a-stack-is-as-deep-as-its-counter
  (loop$ with rest = commands with stack = nil with depth = 0 do
         (cond ((endp rest) (return (equal depth (len stack))))
               ((eq (car rest) 'pop)
                (progn (setq depth (if (consp stack) (- depth 1) depth)) (setq stack (cdr stack)) (setq rest (cdr rest))))
               (t (progn (setq stack (cons (car rest) stack)) (setq depth (+ depth 1)) (setq rest (cdr rest))))))
  :rule-classes nil)

(defthm a-running-checksum-is-a-byte
  (implies (nat-listp bytes)
           (equal (loop$ with rest = bytes with c = 0 do
                         (if (endp rest) (return c) (progn (setq c (mod (+ c (car rest)) 256)) (setq rest (cdr rest)))))
                  (mod (loop$ for b in bytes sum b) 256)))
  :rule-classes nil)

(defun mirrored (tree) (if (atom tree) tree (cons (mirrored (cdr tree)) (mirrored (car tree)))))
(defun leaves (tree others) (if (atom tree) (cons tree others) (leaves (car tree) (leaves (cdr tree) others))))
(defthm a-mirror-reverses-the-leaves
  (equal (leaves (mirrored tree) nil) (reverse (leaves tree nil)))
  :rule-classes nil)

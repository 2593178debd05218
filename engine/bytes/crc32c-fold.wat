;; Shortens a message without changing its CRC-32C, by XOR alone.
;;
;; x^209 + x^144 + x^54 + x^39 + x^14 + 1 is a multiple of the CRC-32C polynomial, and so is its
;; 32nd power, in which each step is a 4-byte word. So a word can be dropped from the front of a
;; message if it is XORed into the words 65, 155, 170, 195 and 209 further on. Here each word
;; gathers from those before it instead, four words at a time. Only the last 209 words remain.
(module
  ;; 0: zeros, which stand for the words before the message. 1024: the message. Its last bytes follow it.
  (memory (export "memory") 2)

  ;; What the 16 bytes at $at + 836 get from the words before them.
  (func $gather (param $at i32) (result v128)
    (v128.xor
      (v128.xor (v128.load offset=576 (local.get $at)) (v128.load offset=216 (local.get $at)))
      (v128.xor
        (v128.xor (v128.load offset=156 (local.get $at)) (v128.load offset=56 (local.get $at)))
        (v128.load (local.get $at)))))

  ;; Drops the first $cut bytes of the message, a multiple of 16. What remains, 836 to 864 bytes, is left at 98304.
  (func (export "fold") (param $cut i32)
    (local $at i32) (local $end i32) (local $rest i32)
    (local.set $at (i32.const 188))
    (local.set $end (i32.add (local.get $at) (local.get $cut)))
    ;; The hot loop spells $gather out, since a call would cost as much as its work.
    (loop $dropped
      (v128.store offset=836 (local.get $at)
        (v128.xor
          (v128.xor
            (v128.xor (v128.load offset=836 (local.get $at)) (v128.load offset=216 (local.get $at)))
            (v128.xor (v128.load offset=156 (local.get $at)) (v128.load offset=56 (local.get $at))))
          (v128.xor (v128.load (local.get $at)) (v128.load offset=576 (local.get $at)))))
      (br_if $dropped (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    ;; The words that remain receive but do not give, so each is moved out and cleared.
    (loop $remaining
      (v128.store offset=98304 (local.get $rest)
        (v128.xor (v128.load offset=836 (local.get $at)) (call $gather (local.get $at))))
      (v128.store offset=836 (local.get $at) (v128.const i64x2 0 0))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $remaining (i32.lt_u (local.tee $rest (i32.add (local.get $rest) (i32.const 16))) (i32.const 864))))))

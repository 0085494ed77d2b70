#!/bin/sh
# Runs a firmware image on an emulated MPS2 board, whose clock counts instructions.
case $(basename "$1") in
double-*) machine=mps2-an500 ;; # Cortex-M7
*) machine=mps2-an386 ;;        # Cortex-M4F
esac
exec timeout 600 qemu-system-arm -machine "$machine" -display none -serial none -monitor none \
    -nic none -icount shift=0 -semihosting-config enable=on,target=native -kernel "$1"

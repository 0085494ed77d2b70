#!/bin/sh
# Runs a firmware image on the emulated board that its name begins with. The clock counts instructions.
arm='qemu-system-arm -serial none -semihosting-config enable=on,target=native -machine'
case $(basename "$1") in
m4-*) board="$arm mps2-an386" ;;
m7-*) board="$arm mps2-an500" ;;
rv32*) board='qemu-system-riscv32 -serial stdio -bios none -machine virt' ;;
esac
exec timeout 600 $board -display none -monitor none -nic none -icount shift=0 -kernel "$1"

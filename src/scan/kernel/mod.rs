//! Vector instructions behind one trait, so that each inner loop is written once.
//!
//! A loop is an [`Operation`], generic over [`Vectors`], and lives beside whatever needs it.
//! [`Kernel::run`] compiles it for each instruction set and picks one at run time.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod bits;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod portable;
mod vectors;

pub(super) use bits::Bits;
pub(super) use vectors::{MOST_ENTRIES, MOST_WORDS, Operation, Table, Traits, Vectors, low_bits};

/// Loops work in whole blocks of vectors, so buffers have this much slack after their contents.
pub(super) const SLACK: usize = 256;

/// An instruction set that this CPU has.
#[derive(Clone, Copy, Debug)]
pub(super) enum Kernel {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    Neon,
}

impl Kernel {
    /// Those that this CPU can run, the fastest last.
    pub(super) fn available() -> impl Iterator<Item = Kernel> {
        let kernels = [
            Some(Kernel::Portable),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Kernel::Avx2),
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Kernel::Avx512),
            #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            Some(Kernel::Neon),
        ];
        kernels.into_iter().flatten()
    }

    pub(super) fn best() -> Kernel {
        Kernel::available().last().unwrap_or(Kernel::Portable)
    }

    #[inline]
    pub(super) fn run<O: Operation>(self, operation: O) -> O::Output {
        match self {
            Kernel::Portable => portable::Portable.run(operation),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2(cpu) => cpu.run(operation),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512(cpu) => cpu.run(operation),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Kernel::Neon => neon::Neon.run(operation),
        }
    }

    pub(super) fn traits(self) -> Traits {
        struct Ask;

        impl Operation for Ask {
            type Output = Traits;

            fn run<V: Vectors>(self, _: V) -> Traits {
                V::TRAITS
            }
        }

        self.run(Ask)
    }
}

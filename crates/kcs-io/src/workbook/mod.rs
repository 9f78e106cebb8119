//! Workbooks: Excel's and OpenDocument's to read, and an answer as Excel's to write.

#[cfg(feature = "workbooks")]
mod merges;
#[cfg(feature = "workbooks")]
mod read;
#[cfg(feature = "workbooks")]
mod size;
#[cfg(feature = "workbooks")]
mod time;
#[cfg(feature = "workbooks")]
mod write;

#[cfg(not(feature = "workbooks"))]
pub(crate) use self::absent::{read, write_answer};
#[cfg(feature = "workbooks")]
pub(crate) use self::{read::read, write::write_answer};

#[cfg(not(feature = "workbooks"))]
mod absent {
    use crate::Quantity;
    use crate::error::{Result, bail};
    use crate::tab::Tab;

    pub(crate) fn read(_: &[u8]) -> Result<Vec<Tab>> {
        bail!(
            Invalid,
            "this is a workbook, which needs the feature `workbooks`; save the sheet as CSV"
        )
    }

    pub(crate) fn write_answer(
        _: impl Iterator<Item = (impl AsRef<str>, Quantity)>,
        _: Quantity,
    ) -> Result<Vec<u8>> {
        bail!(Unsupported, "writing a workbook needs the feature `workbooks`")
    }
}

//! A complex or a variety as text, in a file for each format.

mod gfan;
mod json;
mod text;

use super::{Complex, Variety};
use crate::error::ensure;
use crate::{Result, choice};

choice!(
    /// How a complex or a variety is written.
    GeometryFormat {
        /// For a person
        Text = "text",
        /// One object, with every cell
        Json = "json",
        /// gfan's format for fans
        Gfan = "gfan",
    }
);

impl GeometryFormat {
    /// Fails if it cannot be written without the faces.
    pub fn check_without_faces(self) -> Result<()> {
        ensure!(
            self != Self::Gfan,
            "--format gfan lists every face, so it takes no --no-faces"
        );
        Ok(())
    }
}

impl Complex {
    /// The complex as text, without a final newline.
    pub fn render(&self, format: GeometryFormat) -> Result<String> {
        if self.no_faces {
            format.check_without_faces()?;
        }
        Ok(match format {
            GeometryFormat::Text => text::of_complex(self),
            GeometryFormat::Json => json::of_complex(self),
            GeometryFormat::Gfan => gfan::fan(&self.setting, &self.faces, None)?,
        })
    }
}

impl Variety {
    /// The variety as text, without a final newline.
    pub fn render(&self, format: GeometryFormat) -> Result<String> {
        if self.no_faces {
            format.check_without_faces()?;
        }
        Ok(match format {
            GeometryFormat::Text => text::of_variety(self),
            GeometryFormat::Json => json::of_variety(self),
            GeometryFormat::Gfan => {
                let multiplicities: Vec<u64> = self
                    .cycle
                    .cells()
                    .iter()
                    .map(|cell| cell.multiplicity)
                    .collect();
                let multiplicities = Some(&multiplicities[..]).filter(|_| !self.is_prevariety);
                gfan::fan(&self.setting, &self.faces, multiplicities)?
            }
        })
    }
}

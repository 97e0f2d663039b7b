"""Rebuilds a CaptureRig composite in Blender's compositor, from the files beside this script.

    blender --python blender.py                                    opens with the nodes set up
    blender --background --python blender.py -- BACKGROUND OUT     renders OUT, a PNG

composite = foreground + transmittance * (the background, read at the ST-map), at the matte's size.
"""
import os
import sys

import bpy

HERE = os.path.dirname(os.path.abspath(__file__))
ARGUMENTS = [os.path.abspath(path) for path in sys.argv[sys.argv.index("--") + 1:]] if "--" in sys.argv else []

scene = bpy.context.scene
scene.use_nodes = True
nodes, links = scene.node_tree.nodes, scene.node_tree.links
nodes.clear()


def node(kind, column, row, *inputs, **settings):
    """Adds a node, linking each of `inputs` that is a node to its input of the same place."""
    made = nodes.new("CompositorNode" + kind)
    made.location = (260 * column, -330 * row)
    for name, value in settings.items():
        setattr(made, name, value)
    for place, source in enumerate(inputs):
        if source is not None:
            links.new(source.outputs[0], made.inputs[place])
    return made


def image(path, row, data=True):
    picture = bpy.data.images.load(os.path.join(HERE, path))
    if data:
        picture.colorspace_settings.name = "Non-Color"
    return node("Image", 0, row, image=picture, label=os.path.basename(path))


stmap = image("stmap.exr", 1)
scene.render.resolution_x, scene.render.resolution_y = stmap.image.size
scene.render.resolution_percentage = 100
scene.render.dither_intensity = 0
scene.view_settings.view_transform = "Standard"

background = node("Scale", 1, 0, image(ARGUMENTS[0] if ARGUMENTS else "background.png", 0, data=False), space="RENDER_SIZE", frame_method="CROP")
refracted = node("MapUV", 2, 0.5, background, stmap)
tinted = node("MixRGB", 3, 1, None, refracted, image("transmittance.exr", 2), blend_type="MULTIPLY")
lit = node("MixRGB", 4, 1.5, None, tinted, image("foreground.exr", 3), blend_type="ADD")
# Map UV softens even where nothing is bent, so the background is passed through away from the object.
result = node("MixRGB", 5, 1, image("coverage.png", 4), background, lit)
node("Composite", 6, 1, result, use_alpha=False)
node("Viewer", 6, 2, result, use_alpha=False)

if len(ARGUMENTS) > 1:
    scene.render.image_settings.file_format = "PNG"
    scene.render.image_settings.color_mode = "RGB"
    bpy.ops.render.render()
    bpy.data.images["Render Result"].save_render(ARGUMENTS[1])
